// Makes sure that the samples show something of the subject. A decoder that emits nothing agrees with itself under every cut.

import { NO_BYTES } from '../../core/bytes.ts';
import { decodeCase, whole } from '../../core/case.ts';
import { uniform } from '../../core/cuts.ts';
import { isStructured } from '../../core/frame.ts';
import { joinedOutput } from '../../core/joined.ts';
import { Problem, sketch } from '../../core/problem.ts';
import { Random } from '../../core/random.ts';
import { repliesAsFrames, repliesOf, sameReplies } from '../../core/replies.ts';
import type { Transcript } from '../../core/transcript.ts';
import { digestOf } from '../../core/work-cache.ts';
import { wait } from '../../executors/wait.ts';
import { unexpected } from '../../oracles/error-faults.ts';
import { encodeMessages } from '../../oracles/messages.ts';
import { fieldsBetween, nextSecond, showsTheTime, unrepeatable } from '../../oracles/moving-fields.ts';
import { uncomparable } from '../../oracles/oracle.ts';
import { sameEvents } from '../../oracles/uncut.ts';
import type { Sample } from '../../samples/sample.ts';
import type { SampleCrash } from '../suite.ts';
import type { StreamRunner } from './runner.ts';

/** `unusable` says why no check could show anything, and what to do about it. */
export interface Review {
  unusable?: string;
  notes: string[];
  /** Some of its frames are neither bytes nor text. */
  structured?: boolean;
  onlyReplies?: boolean;
}

const PUSH_STYLE =
  "decoder: (options, { emit, fail }) => { const parser = new Parser(); parser.on('message', emit); parser.on('error', fail); return parser; }";
export const WRITE_ONLY: string = `its decoder is a stream that is only writable, so no frame comes out of it. Hand its events to emit, in the push style: ${PUSH_STYLE}`;
const HEX = /^\s*((0x|\\x)?[0-9a-f]{2}[\s,:]*){2,}$/i;
const MOST_REVIEWED = 32;

const hasFrame = ({ events }: Transcript): boolean => events.some((event) => 'frame' in event);
const hasValue = ({ events }: Transcript): boolean =>
  events.some((event) => 'frame' in event && isStructured(event.frame));
const errorOf = ({ events, fault }: Transcript): string | undefined =>
  fault?.summary ?? joinedOutput({ events }).failure?.message;

function asHex({ place, typed = '' }: Pick<Sample, 'place' | 'typed'>): string {
  return `${place} is a string, and so is taken as text. For bytes in hex, write { hex: ${sketch(typed.trim())} }.`;
}

/** Some of the encoder's output, to serve as the samples of a subject that has none. */
export async function encodedSamples(runner: StreamRunner): Promise<Buffer[] | string> {
  const samples = new Map<string, Buffer>();
  let refusal = 'it wrote nothing';
  for (const messages of runner.subject.messages?.lists(200, new Random('samples')) ?? []) {
    const output = await encodeMessages(runner, messages);
    if (typeof output === 'string') refusal = output;
    else if (output.length && samples.set(output.toString('hex'), output).size === 8) break;
  }
  return samples.size
    ? [...samples.values()]
    : `its encoder refused every message: ${refusal}. Give "messages" that it takes.`;
}

export const BLANK_NORMALIZE =
  'its "normalize" or "ignore" leaves nothing to compare: no frames, or only empty ones. Keep the fields that matter, as in normalize: (frames) => frames.map((frame) => frame.type).';

export async function crashingSamples(runner: StreamRunner): Promise<SampleCrash[]> {
  const { samples, space, roles } = runner.subject;
  const crashes: SampleCrash[] = [];
  for (const input of roles.includes('decode') ? samples.slice(0, MOST_REVIEWED) : []) {
    const test = decodeCase(space.base, input);
    const { failure: error } = joinedOutput(await runner.run(test, undefined, 'quick'));
    if (error?.crash)
      crashes.push({
        digest: digestOf(input.toString('hex')).slice(0, 12),
        failure: runner.failure(test, undefined, unexpected(error, 0)),
      });
  }
  return crashes;
}

/** `gaveFrames` says whether the subject is held to an earlier version that gave some. */
export async function reviewSamples(runner: StreamRunner, gaveFrames?: () => Promise<boolean>): Promise<Review> {
  const { examples, samples, space, normalizer, messages } = runner.subject;
  const listed: Sample[] = examples.length ? examples : samples.map((input) => ({ place: 'a message', input }));
  const run = (input: Buffer, ends: readonly number[] = whole(input)): Promise<Transcript> =>
    runner.run(decodeCase(space.base, input, ends), undefined, 'patient').then((raw) => {
      givesFrames ||= hasFrame(raw);
      return repliesAsFrames(raw);
    });
  let givesFrames = false;
  const notes: string[] = [];
  const runs: Transcript[] = [];
  let emits = false;
  for (const sample of listed.slice(0, MOST_REVIEWED)) {
    const { place, input, typed = '' } = sample;
    const plain = await run(input);
    if (plain.opaque) throw uncomparable(plain.opaque);
    if (normalizer?.failure !== undefined)
      throw new Problem(`normalize: on the frames of ${place}: ${normalizer.failure}`);
    runs.push(plain);
    const framed =
      hasFrame(plain) ||
      (input.length > 1 && hasFrame(await run(input, uniform(input.length, Math.ceil(input.length / 16)).ends)));
    emits ||= framed;
    if (!examples.length || sample.frames) continue;
    if (HEX.test(typed) && (!framed || /^(\w\w ){3}/.test(typed))) notes.push(asHex(sample));
    else if (errorOf(plain))
      notes.push(`It rejects ${place} (${errorOf(plain)}), so what follows the error is not checked.`);
    else if (!framed && input.length) notes.push(`${place} gives no frame.`);
  }

  const replying = runs.findIndex(({ replies }) => replies?.length);
  if (replying >= 0) {
    await wait({ orIdle: false, limitMs: 2 });
    if (!sameReplies(repliesOf(runs[replying]), repliesOf(await run(listed[replying].input)))) {
      const differ = `replies to ${listed[replying].place} differ between two runs`;
      if (!givesFrames)
        return { unusable: `it gives no frame, and its ${differ}. Fix its clock or its random values.`, notes };
      notes.push(`Its ${differ}, so they are not compared.`);
    }
  }
  const valued = [...runs.keys()].filter((index) => hasValue(runs[index])).slice(0, 8);
  if (valued.length)
    await (runs.some(({ events }) => showsTheTime(events)) ? nextSecond() : wait({ orIdle: false, limitMs: 2 }));
  for (const index of valued) {
    const changes = fieldsBetween(runs[index].events, (await run(listed[index].input)).events);
    if (changes.length) return { unusable: unrepeatable(changes, listed[index].place), notes };
  }
  if (emits && !listed.some(({ frames }) => frames?.length) && !(await gaveFrames?.())) {
    const { events } = await run(NO_BYTES);
    if (runs.every((each) => sameEvents(each.events, events)))
      return {
        unusable:
          'no input changes its output: every sample gives what an empty input does. Have the decoder emit what it decodes.',
        notes: [],
      };
  }
  const hex = listed.find(({ typed = '' }) => HEX.test(typed));
  const writeOnly = runs.some((each) => each.writeOnly);
  // Where the right frames are known, giving none is a finding.
  const judged = (messages !== undefined || listed.some(({ frames }) => frames?.length)) && !hex && !writeOnly;
  const structured = valued.length > 0;
  if (emits || judged || (await gaveFrames?.())) return { notes, structured, onlyReplies: emits && !givesFrames };
  if (writeOnly) return { unusable: WRITE_ONLY, notes: [] };
  const error = runs.map(errorOf).find(Boolean);
  const cure = hex
    ? asHex(hex)
    : error
      ? `It reports: ${error}. Give it a sample that it accepts.`
      : 'Each sample should hold a whole frame, and the decoder must emit what it decodes.';
  return { unusable: `no sample gave a frame. ${cure}`, notes: [] };
}
