// xz reads what LzmaFrameEncoder writes, and the harness tells xz's own output from a damaged copy of it.
import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Result } from 'framecheck';
import { LzmaFrameEncoder, type LzmaFrameEncoderOptions } from 'framecheck/reference';
import { reference } from '../bench/codecs/bridge.ts';

const noise = (bytes: number): Buffer => createHash('shake256', { outputLength: bytes }).digest();
const text = (lines: number): Buffer =>
  Buffer.from(Array.from({ length: lines }, (_, line) => `${line % 7} row ${(line * line) % 1009}\n`).join(''));
const mixed = Buffer.concat([text(600), noise(500), Buffer.alloc(1000), text(600)]);
const large = Buffer.concat([noise(100_000), text(60_000), noise(100_000)]);
const inputs = [Buffer.alloc(0), Buffer.from('a'), Buffer.alloc(100_000, 'ab'), noise(10_000), large];

function xzReads(content: Buffer, options: LzmaFrameEncoderOptions): void {
  const parts: Buffer[] = [];
  reference(() => new LzmaFrameEncoder(options))([content], (bytes) => void parts.push(Buffer.from(bytes)));
  const back = execFileSync('xz', ['-d', '--format=lzma'], { input: Buffer.concat(parts), maxBuffer: 2 ** 24 });
  assert(back.equals(content), `xz read other bytes from ${content.length} under ${JSON.stringify(options)}`);
}

const settings: LzmaFrameEncoderOptions[] = [
  {},
  { endMarkerMode: true },
  { lc: 0, lp: 4, pb: 4 },
  { lc: 4, pb: 0 },
  ...[1, 4096, 5000, 2 ** 20].map((dictionarySize) => ({ dictionarySize })),
  ...[5, 273].map((numFastBytes) => ({ numFastBytes })),
];
for (const options of settings) for (const input of inputs) xzReads(input, options);
for (let lc = 0; lc <= 4; lc++)
  for (let lp = 0; lc + lp <= 4; lp++) for (let pb = 0; pb <= 4; pb++) xzReads(mixed, { lc, lp, pb });
console.log('lzma: xz reads the output of LzmaFrameEncoder');

/** Every field of the header, the start of the range coder, a packet, and the last bytes. */
const DAMAGED = [0, 1, 3, 4, 5, 12, 13, 15, -2, -1];
const SUBJECTS = `
import { execFileSync } from 'node:child_process';
const xz = (input) => execFileSync('xz', ['--format=lzma'], { input });
const damaged = (offset) => (input) => {
  const output = xz(input);
  output[offset < 0 ? output.length + offset : offset] ^= 0xff;
  return output;
};
export default [
  { name: 'xz', format: 'lzma', encode: xz },
  ...${JSON.stringify(DAMAGED)}.map((offset) => ({ name: 'byte ' + offset, format: 'lzma', encode: damaged(offset) })),
];`;

const folder = mkdtempSync(join(tmpdir(), 'lzma-'));
try {
  const file = join(folder, 'subjects.mjs');
  writeFileSync(file, SUBJECTS);
  const args = ['dist/harness/cli/main.js', 'run', file, '--checks', 'properties', '--effort', '0.1', '--out', folder];
  const { status, stderr } = spawnSync(process.execPath, args, { encoding: 'utf8' });
  assert.equal(status, 1, stderr);
  const { subjects, findings }: Result = JSON.parse(readFileSync(join(folder, 'result.json'), 'utf8'));
  assert.equal(subjects.find(({ name }) => name === 'xz')?.status, 'passed');
  for (const offset of DAMAGED) {
    const caught = findings.some(({ subject, kind }) => subject === `byte ${offset}` && kind === 'wrong-output');
    assert(caught, `damage to byte ${offset} went unnoticed`);
  }
  console.log(`lzma: xz passes as a subject, and fails with any of ${DAMAGED.length} bytes damaged`);
} finally {
  rmSync(folder, { recursive: true, force: true });
}
