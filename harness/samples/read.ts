import { resolve } from 'node:path';
import { toBuffer } from '../core/bytes.ts';
import { A_LIST, A_NAME, A_STRING, checkFields, type FieldRule } from '../core/fields.ts';
import { at, isRecord, Problem, wanted } from '../core/problem.ts';
import { hexStreams } from './hex-text.ts';
import type { Sample } from './sample.ts';
import { isCapture, isHexText, streamsInFile } from './sample-file.ts';
import { checkSize, namesPort, type Ports, type Stream } from './stream.ts';

const A_PORT: FieldRule = [
  'a port',
  (value) => Number.isInteger(value) && Number(value) >= 0 && Number(value) < 2 ** 16,
];
const RULES = { text: A_STRING, hex: A_STRING, file: A_NAME, to: A_PORT, from: A_PORT, frames: A_LIST };

type SampleObject = Ports & { text?: string; hex?: string; file?: string; frames?: unknown[] };

function streamsOf({ text, hex, file, to, from }: SampleObject, folder: string): Stream[] {
  if ([text, hex, file].filter((source) => source !== undefined).length !== 1)
    throw new Problem('a sample has exactly one of "text", "hex" and "file"');
  const ports = { to, from };
  if (hex !== undefined) return at('hex', () => hexStreams(hex, ports));
  if (namesPort(ports) && !(file && (isCapture(file) || isHexText(file))))
    throw new Problem('"to" and "from" need a capture, whose name ends in .pcap or .pcapng');
  return file === undefined ? [{ input: Buffer.from(text ?? '') }] : streamsInFile(resolve(folder, file), ports);
}

function samplesOf(written: unknown, place: string, folder: string): Sample[] {
  if (typeof written === 'string') return [{ place, input: Buffer.from(written), typed: written }];
  if (written instanceof Uint8Array) return [{ place, input: Buffer.from(toBuffer(written)) }];
  if (!isRecord(written)) throw wanted('a string, bytes, or one of { text }, { hex } and { file }', written);
  checkFields(written, RULES, []);
  const { file, frames }: SampleObject = written;
  const streams = streamsOf(written, folder);
  if (file && !streams[0].input.length) throw new Problem('it holds no bytes');
  if (frames && streams.length > 1)
    throw new Problem(
      `"frames" describes one stream, and there are ${streams.length}. Choose one with both "to" and "from".`,
    );
  return streams.map(({ label, input, ends }) => ({
    place: streams.length > 1 ? `${place}, ${label}` : place,
    ...(file && { file: resolve(folder, file) }),
    input,
    ends,
    frames,
  }));
}

/** Reads what a subject lists as `samples`. Files are relative to `folder`. */
export function readSamples(written: readonly unknown[], folder: string): Sample[] {
  return written.flatMap((sample, index) => {
    const place = `samples[${index}]${isRecord(sample) && typeof sample.file === 'string' ? ` (${sample.file})` : ''}`;
    return at(place, () => {
      const samples = samplesOf(sample, place, folder);
      for (const { input } of samples) checkSize(input.length);
      return samples;
    });
  });
}
