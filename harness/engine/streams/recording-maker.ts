import { isUtf8 } from 'node:buffer';
import type { StoredBytes } from '../../core/bytes.ts';
import { storeBytes, toBuffer } from '../../core/bytes.ts';
import type { StreamCase } from '../../core/case.ts';
import { chunksOf, outputSide } from '../../core/case.ts';
import { inTime } from '../../core/deadline.ts';
import type { Expectation } from '../../core/expectation.ts';
import type { Expected } from '../../core/format.ts';
import { isStructured, toFrame } from '../../core/frame.ts';
import { joinedOutput } from '../../core/joined.ts';
import { storeOptions } from '../../core/options.ts';
import { repliesOf } from '../../core/replies.ts';
import { CLASS_KEY } from '../../core/snapshot.ts';
import type { StoredExpected } from '../../core/stored-case.ts';
import { storeExpected, storeMessages } from '../../core/stored-case.ts';
import type { Transcript } from '../../core/transcript.ts';
import { runaways } from '../../coverage/runaways.ts';
import { joinsOutput } from '../../executors/loaded.ts';
import { asRecorded } from '../../oracles/change.ts';
import type { Target } from '../../sources/checks/check.ts';
import { recordedCase, replayCuts } from '../../sources/checks/vectors.ts';
import { Explorer } from '../../sources/recording/explorer.ts';
import type { Group } from '../../sources/source.ts';
import { search } from '../loop.ts';
import type { RecordingMaker } from '../recording-maker.ts';
import type { StreamRunner } from './runner.ts';

/** Text where it can be read, and otherwise hex. */
function readable(bytes: Buffer): StoredBytes {
  const stored = storeBytes(bytes);
  const isText = typeof stored === 'string' && isUtf8(bytes) && !/[^\t\r\n\x20-\x7e\xa0-\uffff]/.test(bytes.toString());
  return isText ? { text: bytes.toString() } : stored;
}

function storeEvent(event: Expected): StoredExpected {
  if (!('frame' in event)) return storeExpected(event);
  const frame = toFrame(event.frame);
  if (!isStructured(frame)) return { frame: readable(toBuffer(frame)) };
  return { value: JSON.parse(frame.$json, (key, value) => (key === CLASS_KEY ? undefined : value)) };
}

/** Uncleared memory is mostly zeros, so a decoder that reads it can seem steady. During `work` it holds other bytes. */
async function onDirtyMemory(work: () => Promise<void>): Promise<void> {
  const { allocUnsafe } = Buffer;
  Buffer.allocUnsafe = (size) => allocUnsafe(size).fill(0xa5, 0, Math.min(size, 2 ** 20));
  try {
    await runaways.watch(work);
  } finally {
    Buffer.allocUnsafe = allocUnsafe;
  }
}

export function streamRecordingMaker(
  suite: Parameters<typeof search<StreamCase, Expectation, Transcript>>[0] & { runner: StreamRunner; target: Target },
): RecordingMaker<StreamCase> {
  const { runner, target } = suite;
  const explorer = new Explorer(target);
  const recorded = (): (StreamCase | undefined)[] => target.recorded.map((vector) => recordedCase(target, vector));
  const considerAll = (tests: readonly StreamCase[]): Promise<void> =>
    runaways.watch(async () => {
      for (const test of tests) await inTime(() => explorer.consider(test));
    });
  return {
    stages: explorer.stages.length,
    recorded,
    async explore(stage, seed, candidates) {
      await considerAll(candidates);
      const unit = explorer.stages[stage];
      const source = unit(seed);
      const tests: StreamCase[] = [];
      async function* noting(): AsyncIterable<Group<StreamCase, Expectation, Transcript> | 'flush'> {
        for await (const group of source.groups()) {
          if (group !== 'flush') tests.push(group.test);
          if (unit.guided) yield group;
          // What has been found is kept as it comes, in case time runs out.
          if (group === 'flush') await considerAll(tests.splice(0));
        }
      }
      await search(suite, { ...source, groups: noting });
      await considerAll(tests);
      return explorer.candidates;
    },
    async choose(candidates) {
      await considerAll(candidates);
      return explorer.choose(recorded().filter((test) => test !== undefined));
    },
    async observe({ role, options, input, ends, messages, reencoded }) {
      const test: StreamCase = { role, options, input, ends, messages, reencoded };
      const run = await runner.run(test, undefined, 'patient');
      if (run.fault) return run.fault.summary;
      if (run.opaque) return `a frame cannot be compared, because ${run.opaque}`;
      const { output, failure } = joinedOutput(run);
      const joined = joinsOutput(runner.subject, outputSide(test));
      const expect = asRecorded(
        joined ? { ...run, events: [{ frame: output, after: 0 }, ...(failure ? [failure] : [])] } : run,
      );
      // What is rejected, or depends on its cuts already, is replayed in one chunk only.
      let steady = !failure && !reencoded;
      const replies = repliesOf(run);
      const claim = { type: 'recording', id: '', expect, replies } as const;
      await onDirtyMemory(async () => {
        for (const cuts of replayCuts(test).slice(1))
          steady &&= !(await runner.evaluate({ ...test, ...cuts, claim })).fault;
      });
      const stored = storeOptions(target.space.format, options, role);
      return {
        options: Object.keys(stored).length ? stored : undefined,
        ...(role === 'encode'
          ? messages
            ? { values: storeMessages(messages) }
            : { messages: chunksOf(test).map(readable) }
          : steady
            ? { input: readable(input) }
            : { chunks: [readable(input)] }),
        reencoded,
        expect: expect.map(storeEvent),
        replies: replies?.map((frame) => storeEvent({ frame })),
      };
    },
  };
}
