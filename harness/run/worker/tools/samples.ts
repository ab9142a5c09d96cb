import { decodeCase, whole } from '../../../core/case.ts';
import { cutAt, uniform } from '../../../core/cuts.ts';
import { bytesOf, type Frame, isStructured, sameFrame } from '../../../core/frame.ts';
import { joinPieces, withoutFields } from '../../../core/frame-fields.ts';
import { Problem } from '../../../core/problem.ts';
import type { FileReach } from '../../../core/reach.ts';
import { withoutWrapper } from '../../../core/reach.ts';
import { repliesAsFrames } from '../../../core/replies.ts';
import { visibleKey } from '../../../core/snapshot.ts';
import type { Event, Transcript } from '../../../core/transcript.ts';
import { framesIn } from '../../../core/transcript.ts';
import { type Declarations, piecesBetween, showsPieces } from '../../../engine/streams/declarations.ts';
import { wait } from '../../../executors/wait.ts';
import { fieldNamesOf, fieldsBetween, nextSecond, showsTheTime } from '../../../oracles/moving-fields.ts';
import type { OpenSubject } from '../open-subject.ts';

/** What one input gives in one chunk. */
export interface Reading {
  frames: number;
  error?: string;
  /** The ids of the branches that it takes. */
  branches: string[];
}

/** What a subject has to declare for these inputs, and how it then bears cuts. */
export interface Needs extends Declarations {
  output?: 'stream';
  /** The share of the single cuts that leave its frames as they are. */
  steadiness: number;
}

export interface SamplesTool {
  read(input: Buffer): Promise<Reading>;
  /** A body in pieces may show only in the `spare` inputs, and a search will come upon it. */
  needs(args: { samples: Buffer[]; spare: Buffer[] }): Promise<Needs>;
  reach(args: null): readonly FileReach[];
}

const CUTS = 8;

const errorIn = ({ events, fault }: Transcript): string | undefined =>
  fault?.summary ?? events.flatMap((event) => ('error' in event ? event.message : []))[0];

/** The names of the fields that hold something which cannot be read. */
function* opaqueFields(json: unknown, name?: string): Iterable<string> {
  if (typeof json !== 'object' || json === null) return;
  if ('$opaque' in json && name) yield name;
  for (const [key, value] of Object.entries(json))
    yield* opaqueFields(value, Array.isArray(json) ? name : visibleKey(key));
}

/** Helps `init` to choose among inputs that may or may not suit the subject. */
export function samplesTool(subject: OpenSubject): SamplesTool {
  if (!subject.streams) throw new Problem('it is a buffer');
  const { runner } = subject.streams;
  const run = (input: Buffer, ends: readonly number[] = whole(input)): Promise<Transcript> =>
    runner.run(decodeCase(runner.subject.space.base, input, ends), undefined, 'quick');

  async function ignored(inputs: readonly Buffer[], runs: readonly Transcript[]): Promise<string[]> {
    const values = runs.flatMap(({ events }) => framesIn(events)).filter(isStructured);
    if (!values.length) return [];
    await (runs.some(({ events }) => showsTheTime(events)) ? nextSecond() : wait({ orIdle: false, limitMs: 2 }));
    const again: Transcript[] = [];
    for (const input of inputs) again.push(await run(input));
    const neededBeside = (ignore: readonly string[]): string[] => {
      const kept = (transcript: Transcript): (Event & { frame: Frame })[] =>
        framesIn(transcript.events).map((frame) => ({ frame: withoutFields(frame, ignore), after: 0 }));
      return runs
        .map(kept)
        .flatMap((events, index) => [
          ...events.flatMap(({ frame }) => (isStructured(frame) ? [...opaqueFields(JSON.parse(frame.$json))] : [])),
          ...fieldNamesOf(fieldsBetween(events, kept(again[index]))).flatMap((name) => name ?? []),
        ]);
    };
    // A name is ignored at every depth, so one that lies only inside another ignored field would hide more than it must.
    let names = [...new Set(neededBeside([]))];
    for (const name of names) {
      const others = names.filter((other) => other !== name);
      if (!neededBeside(others).length) names = others;
    }
    return names;
  }

  return {
    async read(input) {
      const runs: Transcript[] = [];
      const work = async (): Promise<void> => void runs.push(await run(input));
      const { coverage } = runner.executors.decode;
      const trace = coverage ? await coverage.trace(work) : await work();
      const branches = [...(trace?.counts.keys() ?? [])].map(({ file, id }) => `${file} ${id}`);
      return { frames: framesIn(repliesAsFrames(runs[0]).events).length, error: errorIn(runs[0]), branches };
    },

    async needs({ samples, spare }) {
      const inputs = [...samples, ...spare];
      const runs: Transcript[] = [];
      for (const input of inputs) runs.push(await run(input));
      const ignore = await ignored(inputs, runs);
      const pieces: string[] = [];
      const compared = (transcript: Transcript): Frame[] =>
        joinPieces(
          framesIn(transcript.events).map((frame) => ({ frame: withoutFields(frame, ignore) })),
          pieces,
        ).map(({ frame }) => frame);

      let [streams, splits] = [true, false];
      for (const [index, input] of inputs.entries()) {
        const trickled = await run(input, uniform(input.length, Math.ceil(input.length / 128)).ends);
        const [uncut, cut] = [runs[index], trickled].map(compared);
        const cure = piecesBetween(uncut, cut);
        if (cure && showsPieces(cure, [uncut, cut])) {
          pieces.push(...[cure.pieces ?? []].flat());
          ignore.push(...(cure.ignore ?? []));
        }
        streams &&=
          [...uncut, ...cut].every(Buffer.isBuffer) &&
          Buffer.concat(uncut.map(bytesOf)).equals(Buffer.concat(cut.map(bytesOf)));
        splits ||= cut.length > 2 * uncut.length;
      }
      const joins = streams && splits;

      let [tried, steady] = [0, 0];
      for (const [index, input] of samples.entries()) {
        const uncut = compared(runs[index]);
        for (let step = 1; step <= Math.min(CUTS, input.length - 1); step++, tried++) {
          const offset = Math.max(step, Math.floor((step * input.length) / (CUTS + 1)));
          const transcript = await run(input, cutAt(input.length, [offset]).ends);
          const cut = compared(transcript);
          const same = joins || (cut.length === uncut.length && cut.every((frame, at) => sameFrame(frame, uncut[at])));
          if (same && !errorIn(transcript) === !errorIn(runs[index])) steady++;
        }
      }
      return {
        ignore: [...new Set(ignore)],
        pieces: new Set(pieces).size > 1 ? [...new Set(pieces)] : pieces[0],
        output: joins ? 'stream' : undefined,
        steadiness: tried ? steady / tried : 1,
      };
    },

    reach: () => withoutWrapper(subject.reached, subject.opening.subject.file),
  };
}
