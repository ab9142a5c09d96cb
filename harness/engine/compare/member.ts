// One subject of a comparison.
import { NO_BYTES } from '../../core/bytes.ts';
import { decodeCase, fromChunks, type StreamCase } from '../../core/case.ts';
import { bytesOf, type Frame, isStructured } from '../../core/frame.ts';
import { joinedOutput } from '../../core/joined.ts';
import { CLASS_KEY, snapshot } from '../../core/snapshot.ts';
import type { Transcript } from '../../core/transcript.ts';
import type { Patience } from '../../executors/executor.ts';
import { joinsOutput } from '../../executors/loaded.ts';
import type { Reading } from '../../oracles/agreement.ts';
import { readingOf } from '../../oracles/agreement.ts';
import type { StreamRunner } from '../streams/runner.ts';

/** A copy of an instance or a map is not what an encoder was written for. */
const isPlainData = (frame: Frame): boolean =>
  !isStructured(frame) || ![`"${CLASS_KEY}"`, '"$map"'].some((tag) => frame.$json.includes(tag));

export class Member {
  readonly name: string;
  readonly file: string;
  readonly runner: StreamRunner;
  textIsBytes = false;

  constructor(name: string, file: string, runner: StreamRunner) {
    this.name = name;
    this.file = file;
    this.runner = runner;
  }

  get encodes(): boolean {
    const { encoder, encode } = this.runner.subject.definition;
    return (encoder ?? encode) !== undefined;
  }

  /** The same chunks, under its own options. */
  caseOf({ input, ends }: StreamCase): StreamCase {
    return decodeCase(this.runner.subject.space.base, input, ends);
  }

  async read(test: StreamCase, patience: Patience = 'quick'): Promise<Reading> {
    const { subject, executors } = this.runner;
    const { timing, style } = executors.decode;
    const transcript = await this.runner.run(this.caseOf(test), undefined, timing.idles ? patience : 'patient');
    const joined = joinsOutput(subject, 'decode');
    return readingOf(transcript, test, { joined, oneShot: style === 'one-shot', textIsBytes: this.textIsBytes });
  }

  /** What its encoder writes for the frames that it reads in a case. Nothing if it cannot be given them, or refuses. */
  async reencode(test: StreamCase, frames: readonly Frame[]): Promise<Buffer | undefined> {
    const run = this.encodes ? await this.#encode(test, frames) : undefined;
    if (!run || run.fault || run.unfit) return undefined;
    const { output, failure } = joinedOutput(run);
    return failure || !output.length ? undefined : output;
  }

  #encode(test: StreamCase, frames: readonly Frame[]): Promise<Transcript> | undefined {
    const { subject, executors } = this.runner;
    const own = this.caseOf(test);
    if (executors.encode.reencode) return this.runner.run({ ...own, reencoded: true }, undefined, 'quick');
    // What `normalize` has made of a frame is no message of the encoder's.
    if (subject.normalizer || !frames.every(isPlainData)) return undefined;
    const isLocal = executors.encode.place === 'worker';
    if (!isLocal && frames.some(isStructured)) return undefined;
    const messages = frames.map((frame) => ({
      json: (isStructured(frame) ? frame : snapshot(frame)).$json,
      origin: [],
    }));
    const input =
      isLocal && !subject.modelled
        ? { input: NO_BYTES, ends: messages.map(() => 0), messages }
        : fromChunks(frames.map(bytesOf));
    const patience = executors.encode.timing.idles ? 'quick' : 'patient';
    return this.runner.run({ ...own, role: 'encode', ...input }, undefined, patience);
  }
}
