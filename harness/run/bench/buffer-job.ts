import { scriptCase } from '../../core/case.ts';
import type { Operation, Script } from '../../core/script.ts';
import type { ScriptRunner } from '../../engine/scripts/runner.ts';
import { applied } from '../../formats/buffer/plan.ts';
import { type Job, WrongOutput } from './job.ts';

const CALLS = 48;
const PIECE = 16;
const FILLED = `${'61'.repeat(CALLS * PIECE - 1)}62`;

/** For each workload: what the buffer starts with, its call, and the bytes that a call covers. */
const JOBS: Readonly<Record<string, { start: string; call(index: number): Operation; bytes: number }>> = {
  'buffer-append': { start: '', call: () => ({ op: 'writeBytes', args: ['63'.repeat(PIECE)] }), bytes: PIECE },
  'buffer-read': { start: FILLED, call: (index) => ({ op: 'getBytes', args: [index * PIECE, PIECE] }), bytes: PIECE },
  'buffer-search': { start: FILLED, call: () => ({ op: 'indexOf', args: ['62'] }), bytes: CALLS * PIECE },
};

/** Nothing means that the subject lacks an operation of the workload. */
export async function bufferJob(scripts: ScriptRunner, workload: string): Promise<Job | undefined> {
  const { runner, definition } = scripts.subject;
  const job = JOBS[workload];
  if (!job) return undefined;
  const has = (op: string): boolean => runner.operations.includes(op);
  const script: Script = [
    has('buffer') ? { op: 'buffer', args: [PIECE, 1024], as: 'a' } : { op: 'list', as: 'a' },
    ...(job.start ? [{ op: 'writeBytes', on: 'a', args: [job.start] }] : []),
    ...Array.from({ length: CALLS }, (_, index) => ({ ...job.call(index), on: 'a' })),
    ...(has('release') ? [{ op: 'release', on: 'a' }] : []),
  ];
  if (!script.every(({ op }) => has(op))) return undefined;
  const { expected: steps, fault } = await scripts.evaluate(scriptCase(script, false));
  if (fault) throw new WrongOutput(fault.summary);
  if (applied(steps).length !== script.length) return undefined;
  return {
    bytes: CALLS * job.bytes,
    frames: CALLS,
    remote: typeof definition.buffers !== 'function',
    async pass(watch) {
      const [outcomes] = await runner.run([script]);
      watch?.();
      if (outcomes.some((outcome) => 'error' in outcome)) throw new WrongOutput('a later pass threw');
      return undefined;
    },
  };
}
