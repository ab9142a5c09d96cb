import { type StreamCase, whole } from '../../core/case.ts';
import type { StreamRunner } from './runner.ts';

/** A longer input is not traced. */
const LONGEST = 1024;

const ofSamples = new WeakMap<StreamRunner, Set<string>>();
const judged = new WeakMap<Buffer, boolean>();

/** Whether an input, in one chunk, takes only branches that the samples take. Without a model, valid input mostly does. */
export async function isFamiliar(runner: StreamRunner, { role, options, input }: StreamCase): Promise<boolean> {
  const { coverage } = runner.executors.decode;
  const { modelled, samples } = runner.subject;
  if (!coverage || modelled || role !== 'decode' || input.length > LONGEST) return false;
  const branchesOf = async (bytes: Buffer): Promise<string[]> => {
    const test = { role, options, input: bytes, ends: whole(bytes) };
    const { counts } = await coverage.trace(() => runner.run(test, undefined, 'quick'));
    return Array.from(counts.keys(), ({ id }) => id);
  };
  const usual = ofSamples.get(runner) ?? new Set();
  if (!ofSamples.has(runner)) {
    ofSamples.set(runner, usual);
    for (const sample of samples.slice(0, 32))
      for (const id of await branchesOf(sample.subarray(0, 8 * LONGEST))) usual.add(id);
  }
  const familiar = judged.get(input) ?? (usual.size > 0 && (await branchesOf(input)).every((id) => usual.has(id)));
  judged.set(input, familiar);
  return familiar;
}
