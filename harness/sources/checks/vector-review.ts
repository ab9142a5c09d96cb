import { prepare, type Step } from '../../core/expectation.ts';
import type { Expected, Format } from '../../core/format.ts';
import { modelOf } from '../../core/model.ts';
import { at, nearest, Problem, unknown } from '../../core/problem.ts';
import type { Vector } from '../../core/vector.ts';
import { parseBufferTraits } from '../../executors/buffer/load.ts';
import { flawIn } from '../../formats/buffer/operations.ts';
import { formats } from '../../formats/registry.ts';
import { termsOf } from './vectors.ts';

/** Whether some subject could satisfy both. What either leaves optional or unspecified is no disagreement. */
function compatible(format: Format, vector: Vector, modelled: Expected[], stops: boolean): boolean {
  const joined = vector.role === 'encode' || format.output === 'stream';
  const sides = [vector.expect, modelled].map((events) => prepare(events, { joined, stops: joined || stops }));
  if (sides.some(({ open, steps }) => open || steps.some(({ optional }) => optional))) return true;
  const [ours, theirs] = sides.map(({ steps }): Pick<Step, 'bytes' | 'error'>[] =>
    joined
      ? [
          { bytes: Buffer.concat(steps.flatMap(({ bytes }) => bytes ?? [])), error: undefined },
          ...steps.filter(({ error }) => error),
        ]
      : steps,
  );
  return (
    ours.length === theirs.length &&
    ours.every(({ bytes, error }, index) => {
      const other = theirs[index];
      if (bytes || other.bytes) return bytes && other.bytes?.equals(bytes);
      return error === other.error || error === 'any' || other.error === 'any';
    })
  );
}

/** Raises whatever would spoil a run with this vector. Returns false if its format is the user's own, and so unknown here. */
export function reviewVector(vector: Vector): boolean {
  const place = `${vector.file}: vector "${vector.id}"`;
  if (vector.format === 'buffer') {
    at(place, () => parseBufferTraits(vector.traits));
    const flaw = vector.script?.map(flawIn).find(Boolean);
    if (flaw) throw new Problem(`${place}: script: ${flaw}`);
    return true;
  }
  const format = formats.get(vector.format);
  if (!format) {
    const known = [...formats.keys(), 'buffer'];
    // A recording is named after its subject, which is no slip of the pen.
    if (!vector.recorded && nearest(vector.format, known) !== undefined)
      throw new Problem(`${vector.file}: format: ${unknown('format', vector.format, known).message}`);
    return false;
  }
  const { options, traits } = termsOf(format, vector);
  if (vector.recorded) return true;
  if (!compatible(format, vector, modelOf(format, { ...vector, options }, traits), traits.afterError !== 'resume'))
    throw new Problem(
      `${place}: expect: the model of ${format.name} gives another result, so no correct subject could pass`,
    );
  return true;
}
