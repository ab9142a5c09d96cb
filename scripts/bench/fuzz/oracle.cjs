// What the other fuzzers judge by: a crash, a result that depends on the cuts, or one that the format rules out.
// CommonJS in old syntax, which is all that jsfuzz can load.
const { isDeepStrictEqual } = require('node:util');

/**
 * @typedef {object} Planted
 * @property {string} [format]
 * @property {string[]} samples
 * @property {(options: object, context: { emit(frame: unknown): void }) => { write(chunk: Buffer): void }} decoder
 */

/** @type {Record<string, (input: Buffer) => Buffer[]>} */
const MODELS = {
  line: (input) =>
    input
      .toString('latin1')
      .split(/\r?\n/)
      .slice(0, -1)
      .map((line) => Buffer.from(line, 'latin1')),
  'length-field'(input) {
    const frames = [];
    for (let start = 2; start <= input.length; ) {
      const end = start + input[start - 2] * 256 + input[start - 1];
      if (end <= input.length) frames.push(input.subarray(start, end));
      start = end + 2;
    }
    return frames;
  },
};

/**
 * @param {Planted} subject
 * @param {Buffer[]} chunks
 */
function decode(subject, chunks) {
  /** @type {unknown[]} */
  const events = [];
  const decoder = subject.decoder({}, { emit: (frame) => void events.push(frame) });
  try {
    for (const chunk of chunks) decoder.write(chunk);
  } catch (error) {
    // The planted decoders reject input with a plain Error.
    if (error instanceof TypeError || error instanceof RangeError) return undefined;
    events.push('rejected');
  }
  return events;
}

/**
 * @param {Planted} subject
 * @param {Buffer[]} chunks
 * @returns {'crash' | 'depends-on-cuts' | 'wrong-output' | undefined}
 */
function faultOf(subject, chunks) {
  const input = Buffer.concat(chunks);
  const whole = decode(subject, [input]);
  const cut = decode(subject, chunks);
  if (!whole || !cut) return 'crash';
  if (!isDeepStrictEqual(whole, cut)) return 'depends-on-cuts';
  return subject.format && !isDeepStrictEqual(whole, MODELS[subject.format](input)) ? 'wrong-output' : undefined;
}

/**
 * Reads a case from a fuzzer's one blob: the first byte says where the rest is cut.
 * @param {Buffer} blob
 */
function chunksOf(blob) {
  const input = blob.subarray(1);
  const cut = (blob[0] || 0) % (input.length + 1);
  return [input.subarray(0, cut), input.subarray(cut)];
}

module.exports = { faultOf, chunksOf };
