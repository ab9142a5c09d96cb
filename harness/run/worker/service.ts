import { storeOptions } from '../../core/options.ts';
import { isRecord, Problem } from '../../core/problem.ts';
import type { Failure } from '../../engine/runner.ts';
import { StreamBench } from '../../engine/streams/suite.ts';
import type { Bench } from '../../engine/suite.ts';
import type { Fuzzer } from '../../sources/fuzz/fuzzer.ts';
import type { LoadedBuffer } from '../../subjects/buffer/load.ts';
import { importDefault, type Listed, subjectsIn } from '../../subjects/load.ts';
import type { Absent } from '../../subjects/process/load.ts';
import type { Stopwatch } from '../bench/stopwatch.ts';
import type { Journal } from './journal.ts';
import { ProcessState } from './process-state.ts';
import type { Args, Call, Reply, SubjectInfo } from './protocol.ts';

type Handlers = { [C in Call]: (args: Args<C>) => Promise<Reply<C>> };

type Load = (file: string) => Promise<unknown>;

async function find(subject: SubjectInfo, load: Load): Promise<Exclude<Listed, Absent>> {
  const listed = await subjectsIn(await load(subject.file), subject.file, subject.name);
  const candidate = listed.find(({ name }) => name === subject.name);
  if (!candidate || 'absent' in candidate)
    throw new Problem('it is gone, or has another name, now that its file is loaded again');
  return candidate;
}

/** Answers the supervisor's requests. A worker has one subject open at a time. */
export class Service implements Handlers {
  onFailure: ((failure: Failure) => void) | undefined;
  readonly #journal: Pick<Journal, 'step'>;
  readonly #load: Load;
  readonly #processState = new ProcessState();
  #opened: Bench | undefined;
  #fuzzer: Fuzzer | undefined;
  #buffer: LoadedBuffer | undefined;
  #stopwatch: Stopwatch | undefined;

  /** `load` gives a file's default export. */
  constructor(journal: Pick<Journal, 'step'>, load: Load = importDefault) {
    this.#load = load;
    this.#journal = journal;
  }

  get runner(): Bench['runner'] | undefined {
    return this.#opened?.runner;
  }

  async list({ file, optional }: Args<'list'>): Promise<Reply<'list'>> {
    const exported = await this.#load(file);
    if (optional && (exported === undefined || typeof exported === 'function')) return [];
    return (await subjectsIn(exported, file)).map((candidate) => {
      if ('absent' in candidate) return { ...candidate, file, format: 'unknown', options: {}, roles: [] };
      const { version, description } = candidate.definition;
      const info = { file, name: candidate.name, version, description };
      if ('runner' in candidate) return { ...info, format: 'buffer', options: {}, roles: ['buffer'] };
      const { format, base } = candidate.space;
      return {
        ...info,
        format: format.name,
        options: storeOptions(format, base),
        roles: candidate.roles,
        note: candidate.server?.note,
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

  async open({ subject, ...opening }: Args<'open'>): Promise<null> {
    if (opening.instrument) (await import('../../subjects/instrument/runtime.ts')).enableInstrumentation();
    this.#processState.dirty ||= opening.instrument === true;
    const candidate = await find(subject, this.#load);
    this.#buffer = 'runner' in candidate ? candidate : undefined;
    this.#stopwatch = undefined;
    // Loaded on demand: most workers never see a buffer, and each pays for its own start-up.
    this.#opened =
      'runner' in candidate
        ? new (await import('../../engine/scripts/suite.ts')).ScriptBench(candidate, opening)
        : new StreamBench(candidate, opening);
    const rival = opening.against && (await find(opening.against, this.#load));
    if (rival && !('runner' in rival) && this.#opened instanceof StreamBench) await this.#opened.compareWith(rival);
    return null;
  }

  async probe({ checks }: Args<'probe'>): Promise<Reply<'probe'>> {
    const bench = this.#bench;
    const probed = await bench.probe();
    this.#processState.dirty ||= probed.shared !== undefined;
    await bench.linger?.(false);
    const units = checks.flatMap((check) =>
      Array.from({ length: bench.units(check) }, (_, index) => ({ check, index })),
    );
    return { ...probed, units };
  }

  async search({ unit, seed, linger }: Args<'search'>): Promise<Reply<'search'>> {
    const searched = await this.#bench.search(unit, seed, this.onFailure);
    this.#processState.dirty ||= searched.failures.some(({ test }) => test.twin);
    await this.#bench.linger?.(linger);
    return searched;
  }

  async encoded({ wishes }: Args<'encoded'>): Promise<Reply<'encoded'>> {
    return (await this.#bench.encoded?.(wishes)) ?? [];
  }

  async interoperate({ offered }: Args<'interoperate'>): Promise<Reply<'interoperate'>> {
    return (await this.#bench.interoperate?.(offered)) ?? null;
  }

  async fuzz(round: Args<'fuzz'>): Promise<Reply<'fuzz'>> {
    const bench = this.#bench;
    this.#fuzzer ??= new (await import('../../sources/fuzz/fuzzer.ts')).Fuzzer(
      await bench.arena(),
      () => bench.runner.cases,
    );
    return this.#fuzzer.round(round);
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
    for (const test of tests) await this.#bench.attempt(test);
    await this.#bench.linger?.(true);
    return null;
  }

  minimise({ failure }: Args<'minimise'>): Promise<Failure> {
    return this.#bench.minimise(failure);
  }

  async shrinkFatal({ test, from }: Args<'shrinkFatal'>): Promise<null> {
    for (const [index, step] of this.#bench.stepsFrom(test).entries()) {
      this.#journal.step = index;
      if (index >= from) await this.#bench.attempt(step);
    }
    await this.#bench.linger?.(true);
    return null;
  }

  async confirm({ test }: Args<'confirm'>): Promise<Reply<'confirm'>> {
    const evidence = await this.#bench.confirm(test);
    this.#processState.dirty ||=
      test.twin !== undefined || test.repeat !== undefined || evidence?.fault.kind === 'memory';
    await this.#bench.linger?.(!evidence);
    return evidence;
  }

  async describe({ test, fault }: Args<'describe'>): Promise<Reply<'describe'>> {
    return this.#bench.describe(test, fault);
  }

  async read({ stored }: Args<'read'>): Promise<Reply<'read'>> {
    try {
      return { test: this.#bench.read(stored) };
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
    this.#stopwatch ??= new (await import('../bench/stopwatch.ts')).Stopwatch(this.#bench.runner, this.#buffer);
    return this.#stopwatch;
  }

  get #bench(): Bench {
    if (!this.#opened) throw new Error('No subject is open');
    return this.#opened;
  }
}
