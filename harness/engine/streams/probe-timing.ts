import type { Case } from '../../core/case.ts';
import { Problem } from '../../core/problem.ts';
import type { Transcript } from '../../core/transcript.ts';
import { hosting } from '../../subjects/host.ts';
import type { Timing } from '../../subjects/local/waits.ts';
import type { Pace } from '../../subjects/profile.ts';
import { wait } from '../../subjects/wait.ts';
import type { StreamRunner } from '../runner.ts';

/** A subject that has gone quiet this long, yet keeps the event loop busy, does so for reasons of its own. */
const QUIET_MS = 300;

/** Learns how a subject spends time, from a plain case in three chunks. */
export async function probeTiming(runner: StreamRunner, test: Case): Promise<Timing> {
  const executor = runner.executors[test.role];
  const expected = runner.subject.modelled ? runner.modelled(test) : undefined;
  const idle = async (): Promise<boolean> => (await wait({ orIdle: true, limitMs: QUIET_MS })) === 'idle';
  const timed = async (timing: Timing, manner: 'quick' | 'patient'): Promise<[Transcript, number]> => {
    executor.timing = timing;
    const start = performance.now();
    const run = await runner.run(test, expected, manner);
    return [run, performance.now() - start];
  };

  const idleBefore = await idle();
  let [run, ms] = await timed({ sync: false, idles: idleBefore, patienceMs: idleBefore ? 25 : QUIET_MS }, 'quick');
  refuseMisuse(runner, test, run);
  let idles = idleBefore && executor.timing.idles && (await idle());
  let sync = !run.deferred;
  // Frames may also come from a timer or a thread that the event loop does not wait for.
  if (!sync || run.fault || !run.events.some((event) => event.after < test.ends.length)) {
    const [slowly] = run.untimed ? [run] : await timed({ sync: false, idles: false, patienceMs: 20 }, 'patient');
    const early = ({ events }: Transcript): number => events.filter((event) => event.after < test.ends.length).length;
    sync &&= !slowly.deferred;
    if (
      slowly.events.length > run.events.length ||
      (run.fault && !slowly.fault) ||
      (expected && !expected.joined && early(slowly) > early(run))
    ) {
      idles = false;
      [run, ms] = await timed({ sync, idles, patienceMs: QUIET_MS }, 'quick');
    }
  }
  const lag = sync || idles || ms > QUIET_MS ? 0 : ms;
  executor.timing = { sync, idles, patienceMs: Math.max(25, Math.ceil(2 * lag)) };
  return executor.timing;
}

/** A subject that cannot take the plainest case at all has been wired up wrongly. That is no finding. */
function refuseMisuse({ subject }: StreamRunner, test: Case, run: Transcript): void {
  if (run.fault?.summary.startsWith('could not be made')) throw new Problem(`${test.role}r: ${run.fault.summary}`);
  const [first] = run.events;
  if (subject.modelled && first && 'frame' in first && first.value) {
    throw new Problem(
      `it emitted ${first.frame.slice(0, 60)}, but a frame of a format must be bytes, a string or a ByteBuf`,
    );
  }
}

const ownTime = (): number => performance.now() - (hosting.host?.overheadMs ?? 0);

/**
 * Sorts a subject by its best time for a plain case. The bounds lie in wide gaps, between code that only computes,
 * code that waits for timers and code that starts processes, so that the answer is the same in every run.
 */
export async function probePace(runner: StreamRunner, test: Case): Promise<Pace> {
  const expected = runner.subject.modelled ? runner.modelled(test) : undefined;
  const counted = runner.cases;
  const { heavy } = runner.subject.space.format;
  const remote = runner.executors[test.role].style === 'process';
  const quick = heavy ? 150 : remote ? 60 : 0.6;
  let best = Number.POSITIVE_INFINITY;
  for (let runs = 0; best > quick && runs < (best > 20 && !remote ? 4 : best > 3 * quick ? 20 : 200); runs++) {
    const start = ownTime();
    await runner.run(test, expected, 'quick');
    best = Math.min(best, ownTime() - start);
  }
  // How many runs it took depends on the clock, and a result should not.
  runner.cases = counted;
  if (heavy) return best > quick ? 'very-slow' : 'heavy';
  if (best > quick) return best > 20 ? 'very-slow' : 'slow';
  if (remote) return 'process';
  const { sync, idles } = runner.executors[test.role].timing;
  return sync && idles ? 'fast' : 'async';
}
