import { hasSecondInstance } from '../../core/case.ts';
import { inTime, within } from '../../core/deadline.ts';
import { forgetTrees } from '../../core/earlier-copy.ts';
import type { Failure } from '../../core/failure.ts';
import { disown, setSubjectFile } from '../../coverage/own-code.ts';
import { beginReach } from '../../coverage/reach.ts';
import { runaways } from '../../coverage/runaways.ts';
import { countingOnce } from '../../coverage/runtime.ts';
import { instrumentedModules } from '../../coverage/scripts.ts';
import { explain } from '../../engine/causes/explain.ts';
import { type Searched, search } from '../../engine/loop.ts';
import { StreamSuite } from '../../engine/streams/suite.ts';
import type { Suite } from '../../engine/suite.ts';
import { until } from '../../sources/source.ts';
import { importDefault } from '../../subjects/load.ts';
import type { Load } from './listing.ts';
import { findSubject, listSubjects, settingsIn } from './listing.ts';
import { OpenSubject } from './open-subject.ts';
import { ProcessState } from './process-state.ts';
import type { Args, Call, Opening, Reply } from './protocol.ts';
import type { ToolName } from './tools/registry.ts';
import { TOOLS } from './tools/registry.ts';

type Handlers = { [C in Call]: (args: Args<C>) => Promise<Reply<C>> };

/** Answers the supervisor's requests. A worker has one subject open at a time. */
export class Service implements Handlers {
  onFailure: ((failure: Failure) => void) | undefined;
  readonly #journal: { step: number };
  readonly #load: Load;
  readonly #processState = new ProcessState();
  readonly #tools = new Map<string, object>();
  #opened: OpenSubject | undefined;

  /** `load` gives a file's default export. */
  constructor(journal: { step: number }, load: Load = importDefault) {
    this.#load = load;
    this.#journal = journal;
  }

  get runner(): Suite['runner'] | undefined {
    return this.#opened?.suite.runner;
  }

  get hasServer(): boolean {
    return this.#opened?.streams?.runner.subject.server !== undefined;
  }

  /** Whether the open subject judges errors by itself, perhaps by their stacks. */
  get classifies(): boolean {
    return this.#opened?.streams?.runner.subject.definition.classify !== undefined;
  }

  async load({ file, as }: Args<'load'>): Promise<Reply<'load'>> {
    if (as === 'config') return { subjects: [], config: settingsIn(await this.#load(file)) };
    return { subjects: await listSubjects(file, as, this.#load) };
  }

  async open(opening: Opening): Promise<null> {
    forgetTrees();
    const subject = await findSubject(opening.subject, this.#load);
    setSubjectFile(opening.subject.file);
    // Loaded on demand: most workers never see a buffer, and each pays for its own start-up.
    const suite =
      'runner' in subject
        ? new (await import('../../engine/scripts/suite.ts')).ScriptSuite(subject, opening)
        : new StreamSuite(subject, opening);
    this.#opened = new OpenSubject(suite, opening, this.#journal);
    this.#tools.clear();
    if (opening.peer) {
      const loadedBefore = instrumentedModules().length;
      const peer = await findSubject(opening.peer.subject, this.#load, opening.peer.sharesFolder);
      if (!('runner' in peer)) this.#opened.streams?.holdTo(peer, opening.peer.relation);
      const added = instrumentedModules().slice(loadedBefore);
      disown(added.map(({ file }) => file));
    }
    runaways.forget();
    beginReach();
    return null;
  }

  async probe({ checks }: Args<'probe'>): Promise<Reply<'probe'>> {
    const { suite } = this.#subject;
    const probed = await suite.probe(checks);
    this.#subject.dirty ||= probed.shared !== undefined;
    await suite.awaitTimers?.(false);
    const units = (probed.unusable ? [] : checks).flatMap((check) =>
      suite
        .units(check)
        .map(({ label: name, guided, fresh, core }, index) => ({ check, index, name, guided, fresh, core })),
    );
    return { ...probed, units };
  }

  search({ unit, seed, last, ms }: Args<'search'>): Promise<Reply<'search'>> {
    const subject = this.#subject;
    const { suite } = subject;
    return subject.settled(async (spoilt) => {
      const source = until(suite.units(unit.check)[unit.index](seed), spoilt);
      const work = (): Promise<Searched> => within(ms, () => search(suite, source, this.onFailure));
      const searched = await (unit.guided ? work() : countingOnce(work));
      subject.dirty ||= searched.failures.some(({ test }) => hasSecondInstance(test));
      await suite.awaitTimers?.(last);
      return { ...searched, files: subject.reached };
    });
  }

  shrink({ failure, ms }: Args<'shrink'>): Promise<Failure> {
    const work = (): Promise<Failure> => within(ms, () => countingOnce(() => this.#subject.suite.minimise(failure)));
    runaways.remember(failure.fault);
    return failure.fault.loops ? runaways.watch(work) : work();
  }

  async explain({ failure, ms, ...inquiry }: Args<'explain'>): Promise<Reply<'explain'>> {
    const { suite, opening } = this.#subject;
    this.#subject.dirty ||= hasSecondInstance(failure.test) || inquiry.fatal === true;
    const asked = { ...inquiry, prefer: opening.changed };
    const { signature, explanation } =
      (await within(ms, () => inTime(() => explain(suite, failure, asked)))) ??
      (await explain(suite, failure, { ...asked, alone: true }));
    return { signature, explanation };
  }

  confirm({ test: given }: Args<'confirm'>): Promise<Reply<'confirm'>> {
    const subject = this.#subject;
    const { suite } = subject;
    return subject.settled(async () => {
      const test = suite.complete ? await suite.complete(given) : given;
      if (!test) return null;
      const run = await suite.runner.evaluate(test, 'patient');
      subject.dirty ||= hasSecondInstance(test) || test.repeat !== undefined || run.fault?.kind === 'memory';
      await suite.awaitTimers?.(!run.fault);
      if (!run.fault) return null;
      const evidence = suite.evidence(test, run.fault, run);
      return subject.stored({ ...evidence, hint: evidence.hint ?? (await suite.cure?.(run, test)) });
    });
  }

  async use({ tool, method, args }: Args<'use'>): Promise<unknown> {
    const made = this.#tools.get(tool) ?? (await TOOLS[tool as ToolName](this.#subject));
    this.#tools.set(tool, made);
    return Reflect.get(made, method).call(made, args);
  }

  async close(): Promise<boolean> {
    const dirty = this.#opened?.dirty;
    this.#opened = undefined;
    return !dirty && this.#processState.isClean();
  }

  get #subject(): OpenSubject {
    if (!this.#opened) throw new Error('No subject is open');
    return this.#opened;
  }
}
