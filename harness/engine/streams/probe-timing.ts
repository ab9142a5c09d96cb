import type { StreamCase } from '../../core/case.ts';
import type { Expectation } from '../../core/expectation.ts';
import { isStructured } from '../../core/frame.ts';
import { Problem } from '../../core/problem.ts';
import { showValue } from '../../core/show-value.ts';
import type { Transcript } from '../../core/transcript.ts';
import type { Timing } from '../../executors/executor.ts';
import { wait } from '../../executors/wait.ts';
import type { StreamRunner } from './runner.ts';

/** A subject that has gone quiet this long, yet keeps the event loop busy, does so for reasons of its own. */
const QUIET_MS = 300;

export async function isIdle(): Promise<boolean> {
  return (await wait({ orIdle: true, limitMs: QUIET_MS })) === 'idle';
}

/** Learns how a subject spends time, from a plain case in three chunks. */
export async function probeTiming(runner: StreamRunner, test: StreamCase): Promise<Timing> {
  const executor = runner.executors[test.role];
  const expected = runner.subject.modelled ? runner.modelled(test) : undefined;

  const timed = async (timing: Timing, patience: 'quick' | 'patient'): Promise<[Transcript, number]> => {
    executor.timing = { ...timing, lateMs: executor.timing.lateMs };
    const start = performance.now();
    const run = await runner.run(test, expected, patience);
    return [run, performance.now() - start];
  };

  const idleBefore = await isIdle();
  let [run, ms] = await timed({ sync: false, idles: idleBefore, patienceMs: idleBefore ? 25 : QUIET_MS }, 'quick');
  refuseMisuse(test, run, expected);
  let idles = idleBefore && executor.timing.idles && (await isIdle());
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
  executor.timing = { sync, idles, patienceMs: Math.max(25, Math.ceil(2 * lag)), lateMs: executor.timing.lateMs };
  return executor.timing;
}

/** A subject that cannot take the plainest case at all has been wired up wrongly. That is no finding. */
function refuseMisuse(test: StreamCase, run: Transcript, expected: Expectation | undefined): void {
  if (run.fault?.inFactory) throw new Problem(`${test.role}r: ${run.fault.summary}`);
  const [first] = run.events;
  const wantsBytes =
    expected && (expected.joined || (expected.steps.length > 0 && expected.steps.every(({ value }) => !value)));
  if (wantsBytes && first && 'frame' in first && isStructured(first.frame)) {
    throw new Problem(
      `it emitted ${showValue(first.frame).slice(0, 60)}, but a frame of this format must be bytes, a string or a ByteBuf`,
    );
  }
}
