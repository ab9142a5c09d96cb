// A program that uses nothing of framecheck: node decode-streams.mjs SUBJECT STREAMS [DIGESTS]
// It prints a digest of the output for each stream, whole and cut. Given digests, it exits with 1 at the first that differs.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import type { Transform } from 'node:stream';
import { pathToFileURL } from 'node:url';
import { deserialize } from 'node:v8';

type Sink = { emit(frame: unknown): void; fail(error: unknown): void };
type Instance =
  Transform | { write(chunk: Buffer): void } | ((chunks: AsyncIterable<Buffer>) => AsyncIterable<unknown>);

const [subjectFile, streamsFile, digestsFile] = process.argv.slice(2);
const subject: { decoder(options: object, sink: Sink): Instance } = await import(pathToFileURL(subjectFile).href).then(
  (module) => module.default,
  () => process.exit(2),
);

function spelled(value: unknown): string {
  if (value instanceof Uint8Array) return `<${Buffer.from(value).toString('latin1')}>`;
  if (value instanceof Date) return `@${value.getTime()}`;
  if (typeof value !== 'object' || value === null) return `${typeof value} ${String(value)}`;
  const fields = Object.entries(value)
    .filter(([, item]) => item !== undefined)
    .map(([key, item]) => `${key}:${spelled(item)}`);
  return `${Array.isArray(value) ? value.length : value instanceof Error ? value.message : ''}{${fields.sort()}}`;
}

/** The frames up to the first error. */
async function decode(chunks: Buffer[]): Promise<string[]> {
  const output: string[] = [];
  const note = (text: string): void => void (output.at(-1) === 'error' || output.push(text));
  const sink: Sink = { emit: (frame) => note(spelled(frame)), fail: () => note('error') };
  try {
    const decoder = subject.decoder({}, sink);
    if (typeof decoder === 'function') {
      for await (const frame of decoder(
        (async function* () {
          yield* chunks;
        })(),
      ))
        sink.emit(frame);
    } else if ('pipe' in decoder) {
      decoder.on('data', sink.emit).on('error', sink.fail);
      for (const chunk of chunks) decoder.write(chunk);
      decoder.end();
    } else for (const chunk of chunks) decoder.write(chunk);
  } catch (error) {
    sink.fail(error);
  }
  await new Promise(setImmediate);
  return output;
}

/** Whole, in chunks of a few sizes, and cut once at three places that differ from stream to stream. */
function* deliveries(stream: Buffer, index: number): Iterable<Buffer[]> {
  const { length } = stream;
  const piece = (from: number, to: number): Buffer => Buffer.from(stream.subarray(from, to));
  for (const size of length > 300 ? [length, 1 + (length >> 3)] : [length, 1, 2 + (index % 6)])
    yield Array.from({ length: Math.ceil(length / size) }, (_, at) => piece(at * size, (at + 1) * size));
  for (const cut of [1 + (index % 9), (index * 31) % length, length - 1 - (index % 3)])
    if (cut > 0 && cut < length) yield [piece(0, cut), piece(cut, length)];
}

const expected = digestsFile ? readFileSync(digestsFile, 'utf8').split('\n') : undefined;
const digests: string[] = [];
for (const [index, stream] of (deserialize(readFileSync(streamsFile)) as Buffer[]).entries()) {
  for (const chunks of deliveries(stream, index)) {
    const output = await decode(chunks);
    const digest = output.at(-1) === 'error' ? 'rejected' : createHash('sha1').update(output.join('\n')).digest('hex');
    // What the original rejects is not held against a mutant.
    if (expected && ![digest, 'rejected'].includes(expected[digests.length])) process.exit(1);
    digests.push(digest);
  }
}
process.stdout.write(expected ? '' : digests.join('\n'), () => process.exit(0));
