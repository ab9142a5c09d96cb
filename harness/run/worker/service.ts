import type { Case } from '../../core/case.ts';
import { hasSecondInstance } from '../../core/case.ts';
import { inTime, within } from '../../core/deadline.ts';
import type { LineRange } from '../../core/explanation.ts';
import type { Failure } from '../../core/failure.ts';
import { storeOptions } from '../../core/options.ts';
import { isRecord, Problem } from '../../core/problem.ts';
import { disown, setSubjectFile } from '../../coverage/own-code.ts';
import { beginReach, reachSoFar } from '../../coverage/reach.ts';
import { runaways } from '../../coverage/runaways.ts';
import { instrumentedModules } from '../../coverage/scripts.ts';
import { explain } from '../../engine/causes/explain.ts';
import { search } from '../../engine/loop.ts';
import type { RecordingMaker } from '../../engine/recording-maker.ts';
import { encoderOutputs, sourceFor } from '../../engine/streams/encoder-output.ts';
import { StreamSuite } from '../../engine/streams/suite.ts';
import type { Suite } from '../../engine/suite.ts';
import type { Listed } from '../../executors/kinds.ts';
import type { Absent } from '../../executors/process/load.ts';
import { asChanges } from '../../sources/checks/against.ts';
import { Aim } from '../../sources/fuzz/aim.ts';
import type { Fuzzer } from '../../sources/fuzz/fuzzer.ts';
import type { Source, StreamSource } from '../../sources/source.ts';
import { until } from '../../sources/source.ts';
import { importDefault, subjectsIn } from '../../subjects/load.ts';
import type { Stopwatch } from '../bench/stopwatch.ts';
import type { Journal } from './journal.ts';
import { ProcessState } from './process-state.ts';
import type { Args, Call, Reply, SubjectInfo } from './protocol.ts';

type Handlers = { [C in Call]: (args: Args<C>) => Promise<Reply<C>> };

type Load = (file: string) => Promise<unknown>;

async function find(subject: SubjectInfo, load: Load): Promise<Exclude<Listed, Absent>> {
  const declared = subject.declaredName ?? subject.name;
  const listed = await subjectsIn(await load(subject.file), subject.file, declared);
  const loaded = listed.find(({ name }) => name === declared);
  if (!loaded || 'absent' in loaded)
    throw new Problem('it is gone, or has another name, now that its file is loaded again');
  return loaded;
}

/** Answers the supervisor's requests. A worker has one subject open at a time. */
export class Service implements Handlers {
  onFailure: ((failure: Failure) => void) | undefined;
  readonly #journal: Pick<Journal, 'step'>;
  readonly #load: Load;
  readonly #processState = new ProcessState();
  #opened: Suite | undefined;
  #file = '';
  #changed: LineRange[] | undefined;
  #maker: RecordingMaker | undefined;
  #fuzzer: Fuzzer | undefined;
  #stopwatch: Stopwatch | undefined;

  /** `load` gives a file's default export. */
  constructor(journal: Pick<Journal, 'step'>, load: Load = importDefault) {
    this.#load = load;
    this.#journal = journal;
  }

  get runner(): Suite['runner'] | undefined {
    return this.#opened?.runner;
  }

  async list({ file, optional }: Args<'list'>): Promise<Reply<'list'>> {
    const exported = await this.#load(file);
    if (optional && (exported === undefined || typeof exported === 'function')) return [];
    return (await subjectsIn(exported, file)).map((loaded) => {
      if ('absent' in loaded) return { ...loaded, file, format: 'unknown', options: {}, roles: [] };
      const { version, description } = loaded.definition;
      const info = { file, name: loaded.name, version, description };
      if ('runner' in loaded) return { ...info, format: 'buffer', options: {}, roles: ['buffer'] };
      const { format, base } = loaded.space;
      return {
        ...info,
        format: format.name,
        options: storeOptions(format, base),
        roles: loaded.roles,
        jvm: loaded.jvm,
        note: loaded.server?.note,
      };
    });
  }

  async config({ file }: Args<'config'>): Promise<unknown> {
    const config = await importDefault(file);
    if (!isRecord(config))
      throw new Problem('its default export must be an object, such as { subjects: ["subject.mjs"] }');
    const { subjects } = config;
    const listed = Array.isArray(subjects)
      ? subjects.map((item) => (typeof item === 'object' ? null : item))
      : subjects;
    // Whatever cannot be sent is wrong anyway, and becomes something that the schema will name.
    return JSON.parse(
      JSON.stringify({ ...config, subjects: listed }, (_key, value) =>
        typeof value === 'function' ? {} : typeof value === 'bigint' ? String(value) : value,
      ),
    );
  }

  async open({ subject: info, against, base, ...settings }: Args<'open'>): Promise<null> {
    const subject = await find(info, this.#load);
    this.#file = info.file;
    setSubjectFile(info.file);
    this.#fuzzer = undefined;
    this.#stopwatch = undefined;
    // Loaded on demand: most workers never see a buffer, and each pays for its own start-up.
    this.#opened =
      'runner' in subject
        ? new (await import('../../engine/scripts/suite.ts')).ScriptSuite(subject, settings)
        : new StreamSuite(subject, settings);
    const rival = against && (await find(against, this.#load));
    if (rival && !('runner' in rival)) await this.#streams?.compareWith(rival);
    const loadedBefore = instrumentedModules().length;
    const earlier = base && (await find(base, this.#load));
    if (earlier && !('runner' in earlier)) this.#streams?.adoptBase(earlier);
    disown(
      instrumentedModules()
        .slice(loadedBefore)
        .map(({ file }) => file),
    );
    this.#changed = settings.changed;
    this.#maker = undefined;
    runaways.forget();
    beginReach();
    return null;
  }

  async probe({ checks }: Args<'probe'>): Promise<Reply<'probe'>> {
    const suite = this.#suite;
    const probed = await suite.probe(checks);
    this.#processState.dirty ||= probed.shared !== undefined;
    await suite.linger?.(false);
    const units = (probed.hollow ? [] : checks).flatMap((check) =>
      suite.units(check).map(({ fresh }, index) => ({ check, index, fresh })),
    );
    return { ...probed, units };
  }

  async search({ unit, seed, linger, ms }: Args<'search'>): Promise<Reply<'search'>> {
    const suite = this.#suite;
    const { lateness } = suite;
    const source = until(suite.units(unit.check)[unit.index](seed), () => suite.lateness !== lateness);
    const searched = await within(ms, () => search(suite, source, this.onFailure));
    this.#processState.dirty ||= searched.failures.some(({ test }) => hasSecondInstance(test));
    await suite.linger?.(linger);
    if (suite.lateness !== lateness) return this.search({ unit, seed, linger, ms });
    return { ...searched, files: reachSoFar(this.#file, this.#changed) };
  }

  async encode({ wishes }: Args<'encode'>): Promise<Reply<'encode'>> {
    return this.#streams ? encoderOutputs(this.#streams.runner, wishes) : [];
  }

  async interoperate({ offered }: Args<'interoperate'>): Promise<Reply<'interoperate'>> {
    const suite = this.#streams;
    const chosen = suite && sourceFor(suite.target, offered);
    return chosen ? { ...(await search(suite, chosen.source)), sound: chosen.sound } : null;
  }

  async fuzz(round: Args<'fuzz'>): Promise<Reply<'fuzz'>> {
    const suite = this.#suite;
    this.#fuzzer ??= new (await import('../../sources/fuzz/fuzzer.ts')).Fuzzer(
      await suite.mutator(),
      suite.runner,
      this.#changed && new Aim(this.#changed),
    );
    const { lateness } = suite;
    const extra = round.runs > 0 ? suite.fuzzRound?.(round.label) : undefined;
    const first = extra && (await search(suite, this.#held(extra)));
    const source = this.#held(this.#fuzzer.source(round));
    const searched = await within(round.limitMs ?? Number.POSITIVE_INFINITY, () => search(suite, source));
    return {
      ...searched,
      ...this.#fuzzer.harvest(),
      failures: suite.lateness === lateness ? [...(first?.failures ?? []), ...searched.failures] : [],
      oracles: [...(first?.oracles ?? []), ...searched.oracles],
      files: reachSoFar(this.#file, this.#changed),
    };
  }

  /** A campaign with another version looks for changes, and for nothing else. */
  #held(source: Source<Case, unknown, unknown>): Source<Case, unknown, unknown> {
    return this.#streams?.runner.base ? asChanges(source as StreamSource) : source;
  }

  async explore({ stage, seed, candidates, ms }: Args<'explore'>): Promise<Reply<'explore'>> {
    const maker = await this.#recording();
    return { candidates: await within(ms, () => maker.explore(stage, seed, candidates)), stages: maker.stages };
  }

  async choose({ candidates }: Args<'choose'>): Promise<Reply<'choose'>> {
    return (await this.#recording()).choose(candidates);
  }

  async observe({ added }: Args<'observe'>): Promise<Reply<'observe'>> {
    const maker = await this.#recording();
    const { lateness } = this.#suite;
    const bodies: Reply<'observe'>['bodies'] = [];
    for (const test of [...maker.recorded(), ...added]) bodies.push(test && (await maker.observe(test)));
    await this.#suite.linger?.(false);
    return this.#suite.lateness === lateness ? { bodies, files: reachSoFar(this.#file) } : this.observe({ added });
  }

  async #recording(): Promise<RecordingMaker> {
    this.#maker ??= await this.#suite.recordingMaker();
    return this.#maker;
  }

  async prepare({ workload, core }: Args<'prepare'>): Promise<Reply<'prepare'>> {
    return (await this.#timer()).prepare(workload, core);
  }

  async lap({ ms }: Args<'lap'>): Promise<Reply<'lap'>> {
    return (await this.#timer()).lap(ms);
  }

  async footprint(): Promise<Reply<'footprint'>> {
    return (await this.#timer()).footprint();
  }

  async exponent(): Promise<Reply<'exponent'>> {
    return (await this.#timer()).exponent();
  }

  async attempt({ tests }: Args<'attempt'>): Promise<null> {
    for (const test of tests) await this.#suite.runner.evaluate(test);
    await this.#suite.linger?.(true);
    return null;
  }

  minimise({ failure, ms }: Args<'minimise'>): Promise<Failure> {
    const work = (): Promise<Failure> => within(ms, () => this.#suite.minimise(failure));
    runaways.remember(failure.fault);
    return failure.fault.loops ? runaways.watch(work) : work();
  }

  async explain({ failure, ms, ...inquiry }: Args<'explain'>): Promise<Reply<'explain'>> {
    this.#processState.dirty ||= hasSecondInstance(failure.test) || inquiry.fatal === true;
    const asked = { ...inquiry, prefer: this.#changed };
    const { signature, explanation } =
      (await within(ms, () => inTime(() => explain(this.#suite, failure, asked)))) ??
      (await explain(this.#suite, failure, { ...asked, alone: true }));
    return { signature, explanation };
  }

  async shrinkFatal({ test, from, ms }: Args<'shrinkFatal'>): Promise<null> {
    const deadline = performance.now() + ms;
    for (const [index, step] of this.#suite.stepsFrom(test).entries()) {
      this.#journal.step = index;
      if (index >= from && performance.now() < deadline) await this.#suite.runner.evaluate(step);
    }
    await this.#suite.linger?.(true);
    return null;
  }

  async confirm({ test: given }: Args<'confirm'>): Promise<Reply<'confirm'>> {
    const suite = this.#suite;
    const { lateness } = suite;
    const test = suite.complete ? await suite.complete(given) : given;
    if (!test) return null;
    const run = await suite.runner.evaluate(test, 'patient');
    this.#processState.dirty ||= hasSecondInstance(test) || test.repeat !== undefined || run.fault?.kind === 'memory';
    await suite.linger?.(!run.fault);
    if (suite.lateness !== lateness) return this.confirm({ test: given });
    return run.fault ? suite.evidence(test, run.fault, run) : null;
  }

  async describe({ test, fault }: Args<'describe'>): Promise<Reply<'describe'>> {
    return this.#suite.evidence(test, fault);
  }

  async read({ stored }: Args<'read'>): Promise<Reply<'read'>> {
    try {
      return { test: this.#suite.read(stored) };
    } catch (error) {
      if (error instanceof Problem) return { flaw: error.message };
      throw error;
    }
  }

  release(): Promise<boolean> {
    this.#opened = undefined;
    return this.#processState.isClean();
  }

  async #timer(): Promise<Stopwatch> {
    this.#processState.dirty = true;
    this.#stopwatch ??= new (await import('../bench/stopwatch.ts')).Stopwatch(this.#suite.runner);
    return this.#stopwatch;
  }

  get #streams(): StreamSuite | undefined {
    return this.#opened instanceof StreamSuite ? this.#opened : undefined;
  }

  get #suite(): Suite {
    if (!this.#opened) throw new Error('No subject is open');
    return this.#opened;
  }
}
