// What the harness finds in lzma and lzma1, shown without it.
import { spawnSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { decompress } from 'lzma1';
import { expect, test } from 'vitest';

const lzma = createRequire(import.meta.url)('lzma');
const bytes = (hex) => Buffer.from(hex, 'hex');
/** A valid stream of size 0 without an end marker, as Netty writes for an empty message. */
const EMPTY = '5d0000010000000000000000000000000000';

function neverReturns(name, hex) {
  const script = `const { decompress } = await import('${name}').then((m) => m.default ?? m);
    const { runInNewContext } = await import('node:vm');
    runInNewContext('work()', { work: () => decompress(Buffer.from('${hex}', 'hex')) }, { timeout: 500 });`;
  const { stderr } = spawnSync(process.execPath, ['--input-type=module', '-e', script], {
    cwd: import.meta.dirname,
    encoding: 'utf8',
  });
  return stderr.includes('ERR_SCRIPT_EXECUTION_TIMEOUT');
}

test('lzma turns bytes that look like UTF-8 into other text', () => {
  expect(lzma.decompress(lzma.compress(bytes('c181'), 1))).toBe('A');
  expect(lzma.decompress(lzma.compress(bytes('e08080'), 1))).toBe('\0');
  expect(lzma.decompress(lzma.compress(bytes('eda080'), 1))).toBe('\ud800');
});

test('lzma accepts a stream that is cut short', () => {
  expect(lzma.decompress(bytes('bf0018000004000000000000000061aa542b')).length).toBeGreaterThan(4);
});

test('lzma never returns from an empty stream of known size, or from some that are cut short', () => {
  expect(neverReturns('lzma', EMPTY)).toBe(true);
  expect(neverReturns('lzma', '5d00000100ffffffffffffffff003e7363ab')).toBe(true);
});

test('lzma1 gives a byte for an empty stream of known size', () => {
  expect(decompress(bytes(EMPTY))).toHaveLength(1);
});

test('lzma1 never returns from some headers that are cut short', () => {
  expect(neverReturns('lzma1', 'bf00180000')).toBe(true);
});

test('lzma1 never returns from a valid stream that xz wrote with lp 4 and pb 4', () => {
  const { vectors } = createRequire(import.meta.url)('../../vectors/lzma.json');
  const { input, expect: events } = vectors.find(({ id }) => id === 'lzma/lp-4-pb-4');
  expect(lzma.decompress(bytes(input))).toBe(events[0].frame.text);
  expect(neverReturns('lzma1', input)).toBe(true);
});

test('both accept an end marker that comes before the announced size', () => {
  const { vectors } = createRequire(import.meta.url)('../../vectors/lzma.json');
  const input = bytes(vectors.find(({ id }) => id === 'lzma/early-marker').input);
  expect(input.readUInt32LE(5)).toBe(20);
  expect([lzma.decompress(input).length, decompress(input).length]).toEqual([19, 19]);
});
