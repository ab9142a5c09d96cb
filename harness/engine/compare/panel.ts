// Several subjects as one, so that every source of cases can search them together.
import { type StreamCase, whole } from '../../core/case.ts';
import { ANY_RESULT } from '../../core/expectation.ts';
import type { Transcript } from '../../core/transcript.ts';
import { clearCounters } from '../../coverage/reach.ts';
import type { Patience, StreamExecutor, Timing, Trial } from '../../executors/executor.ts';
import { PACES } from '../../executors/profile.ts';
import { groupsOf, type Reading, verdictOf } from '../../oracles/agreement.ts';
import type { StreamOracle } from '../../oracles/oracle.ts';
import { StreamRunner } from '../streams/runner.ts';
import type { Member } from './member.ts';
import { Tally } from './tally.ts';

/** How many of the inputs that all accept are kept for the encoders. */
const MOST_ACCEPTED = 4000;

const agreeOnFrames = (readings: readonly Reading[]): boolean =>
  groupsOf(readings).length === 1 && readings[0].outcome === 'accepts';

/** Gives each member the same chunks. Its transcript is that of the largest group, and the coverage is that of all. */
export class Panel implements StreamExecutor {
  readonly members: readonly Member[];
  readonly tally = new Tally();
  /** Inputs in which all members read the same frames, one for each list of frames. */
  readonly accepted = new Map<string, Buffer>();
  readonly style = 'panel';
  readonly place = 'process';
  readonly batch = 1;
  timing: Timing = { sync: true, idles: true, patienceMs: 0 };
  resume: StreamExecutor['resume'] = 'never';

  constructor(members: readonly Member[]) {
    this.members = members;
  }

  /** What each member makes of a case. The coverage counters then hold what this case alone ran. */
  async read(test: StreamCase, patience: Patience = 'quick'): Promise<Reading[]> {
    clearCounters();
    const readings = await this.#decode(test, patience);
    if (!test.reencoded) return readings;
    if (!agreeOnFrames(readings)) return readings.map(() => readings[0]);
    for (const [index, member] of this.members.entries()) {
      const encoded = await member.reencode(test, readings[index].frames);
      if (!encoded || encoded.equals(test.input)) continue;
      const written: StreamCase = { ...test, input: encoded, ends: whole(encoded), reencoded: undefined };
      const again = await this.#decode(written, patience);
      // Where the decoders disagree on its output, that is a disagreement of theirs.
      if (groupsOf(again).length > 1) this.tally.add(written, again);
      else if (verdictOf(again[index]) !== verdictOf(readings[index])) readings[index] = { ...again[index], encoded };
    }
    return readings;
  }

  async run({ test: { options, input, ends, reencoded } }: Trial): Promise<Transcript> {
    const test: StreamCase = { role: 'decode', options, input, ends, reencoded };
    const readings = await this.read(test);
    this.tally.add(test, readings);
    const [{ content }] = readings;
    if (content && input.length <= 2 ** 17 && this.accepted.size < MOST_ACCEPTED && agreeOnFrames(readings))
      this.accepted.set(content.length > 200 ? `${content.length} ${content.slice(0, 200)}` : content, input);
    return readings[groupsOf(readings)[0][0]].transcript;
  }

  async runAll(trials: readonly Trial[], onFed?: (test: StreamCase) => void): Promise<Transcript[]> {
    const transcripts: Transcript[] = [];
    for (const trial of trials) {
      transcripts.push(await this.run(trial));
      onFed?.(trial.test);
    }
    return transcripts;
  }

  async #decode(test: StreamCase, patience: Patience): Promise<Reading[]> {
    const readings: Reading[] = [];
    for (const member of this.members) readings.push(await member.read(test, patience));
    return readings;
  }
}

/** The tally has what the members disagree on, so no case is a fault of the panel's. */
const NO_FAULT: StreamOracle = { expect: () => ANY_RESULT, judge: () => undefined };

/** The panel as the subject of the loop, with the samples of all, and the pace of the slowest. */
export class PanelRunner extends StreamRunner {
  constructor(panel: Panel, samples: readonly Buffer[]) {
    const runners = panel.members.map(({ runner }) => runner);
    const { subject, profile } = runners.find((each) => !each.subject.modelled) ?? runners[0];
    subject.samples.splice(0, subject.samples.length, ...samples);
    const paces = runners.map((each) => each.profile.pace);
    const pace = paces.find((each) => PACES[each].costly) ?? paces.find((each) => each !== 'fast') ?? 'fast';
    super(
      { ...subject, roles: ['decode'], normalizer: undefined, messages: undefined, executor: () => panel },
      { ...profile, pace, timing: {} },
    );
  }

  override oracleFor(): StreamOracle {
    return NO_FAULT;
  }
}
