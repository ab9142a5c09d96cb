import { TrackingAllocator } from '../../../impls/reference/buffer/tracking-allocator.ts';
import type { StreamCase } from '../../core/case.ts';
import type { Expectation } from '../../core/expectation.ts';
import { isStructured, lengthOf } from '../../core/frame.ts';
import { heartbeat } from '../../core/heartbeat.ts';
import { describeThrown } from '../../core/thrown.ts';
import type { StreamRunner } from '../../engine/streams/runner.ts';
import { exactChunk } from '../../executors/local/chunk.ts';
import { Opener } from '../../executors/local/open.ts';
import { wait } from '../../executors/wait.ts';
import { judge } from '../../oracles/judge.ts';
import { benchCase } from './cases.ts';
import { CountingRecorder } from './counting-recorder.ts';
import { type Job, WrongOutput } from './job.ts';

/** How much a verified run gave. What may rightly vary, or has no size, is left out. */
interface Yield {
  frames?: number;
  bytes?: number;
}

function localPass({ subject, executors }: StreamRunner, test: StreamCase, due: Yield): Job['pass'] {
  const opener = new Opener(subject, test.role);
  opener.wraps = true;
  const chunks = test.ends.map((end, index) => exactChunk(test.input, index ? test.ends[index - 1] : 0, end));
  const pooled = subject.definition.allocator === 'pooled';
  const { sync } = executors[test.role].timing;
  return async (watch) => {
    const recorder = new CountingRecorder(sync);
    const ready = (): boolean => !recorder.busy || recorder.over;
    const paid = (): boolean =>
      recorder.frames === (due.frames ?? recorder.frames) && recorder.bytes === (due.bytes ?? recorder.bytes);
    const done = (): boolean => recorder.over || (!recorder.busy && paid());
    const stride = Math.ceil(chunks.length / 64);
    try {
      const port = await opener.open(test, recorder, new TrackingAllocator({ pooled }));
      for (let index = 0; index < chunks.length && !recorder.over; index++) {
        heartbeat.beat();
        port.write(chunks[index]);
        if (!ready()) await wait({ until: ready, recorder, orIdle: true });
        if (watch && index % stride === 0) watch();
      }
      recorder.ending = true;
      if (!recorder.over) port.end();
      if (!done()) await wait({ until: done, recorder, orIdle: true });
      watch?.();
    } catch (error) {
      throw new WrongOutput(`a later pass threw ${describeThrown(error)}`);
    }
    if (recorder.errors || !paid()) throw new WrongOutput('a later pass gave other output than the first');
    return undefined;
  };
}

function remotePass(runner: StreamRunner, test: StreamCase, expected: Expectation): Job['pass'] {
  return async () => {
    const transcript = await runner.run(test, expected, 'quick');
    const fault = judge(expected, transcript, test.ends);
    if (fault) throw new WrongOutput(fault.summary);
    return transcript.nanos === undefined ? undefined : transcript.nanos / 1e6;
  };
}

/** Nothing means that the workload does not suit the subject. */
export async function streamJob(runner: StreamRunner, workload: string): Promise<Job | undefined> {
  const test = benchCase(runner.target(), workload);
  if (!test) return undefined;
  const expected = await runner.oracleFor(test).expect(test, true);
  if (expected.open || !expected.least || expected.steps.some(({ error }) => error)) return undefined;
  let transcript = await runner.run(test, expected, 'quick');
  // Promptness is for the checks to judge, and a wait that ran out proves nothing.
  const faultNow = (): string | undefined => judge(expected, { ...transcript, untimed: true }, test.ends)?.summary;
  if (faultNow() && transcript.timedOut) transcript = await runner.run(test, expected, 'patient');
  const fault = faultNow();
  if (fault) throw new WrongOutput(fault);
  const frames = transcript.events.filter((event) => 'frame' in event);
  const bytes = frames.reduce((sum, { frame }) => sum + lengthOf(frame), 0);
  const due = {
    frames: expected.joined ? undefined : frames.length,
    bytes: frames.some(({ frame }) => isStructured(frame)) ? undefined : bytes,
  };
  const encodes = test.role === 'encode';
  const remote = runner.executors[test.role].place !== 'worker';
  return {
    bytes: test.input.length,
    frames: encodes ? test.ends.length : expected.steps.length,
    compression: encodes ? test.input.length / bytes : undefined,
    remote,
    pass: remote ? remotePass(runner, test, expected) : localPass(runner, test, due),
  };
}
