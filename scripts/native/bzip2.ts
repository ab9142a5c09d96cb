// Holds the reference codec, the model and the command against the bzip2 tool.
import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import fc from 'fast-check';
import type { Result } from 'framecheck';
import { Bzip2Decoder, Bzip2Encoder } from 'framecheck/reference';
import { bytesOf, toFrame } from '../../harness/core/frame.ts';
import { bzip2 } from '../../harness/formats/bzip2/format.ts';
import { reference } from '../bench/codecs/bridge.ts';

const tool = (flags: string, input: Buffer): Buffer => execFileSync('bzip2', [flags], { input, maxBuffer: 2 ** 24 });
const noise = (outputLength: number): Buffer => createHash('shake128', { outputLength }).update('bzip2').digest();

function through(handler: Bzip2Decoder | Bzip2Encoder, input: Buffer): Buffer {
  const parts: Buffer[] = [];
  reference(() => handler)([input], (bytes) => parts.push(Buffer.from(bytes)));
  return Buffer.concat(parts);
}

function toolAcceptsEncoder(): void {
  for (let multiplier = 1; multiplier <= 9; multiplier++) {
    const inputs = {
      empty: Buffer.alloc(0),
      'one byte': Buffer.of(0),
      run: Buffer.alloc(70_000, 251),
      periodic: Buffer.alloc(30_000, 'ab'),
      random: noise(multiplier === 1 ? 250_000 : 20_000),
      'several blocks': Buffer.alloc(100_000 * multiplier + 5000, noise(997)),
    };
    for (const [name, input] of Object.entries(inputs)) {
      const what = `${name}, multiplier ${multiplier}`;
      const ours = through(new Bzip2Encoder({ blockSizeMultiplier: multiplier }), input);
      assert.equal(ours.toString('latin1', 0, 4), `BZh${multiplier}`, what);
      assert(tool('-dc', ours).equals(input), `bzip2 -d reads other content: ${what}`);
      if (name !== 'random' && multiplier > 1) continue;
      const theirs = tool(`-${multiplier}c`, input);
      assert(through(new Bzip2Decoder(), theirs).equals(input), `Bzip2Decoder reads other content: ${what}`);
    }
  }
}

function toolAgreesWithModel(): void {
  const options = { blockSizeMultiplier: undefined };
  const traits = { concatenated: 'decode', unfinished: 'error' };
  const inputs = fc.oneof(...Object.values(bzip2.generate(options, traits)));
  for (const drawn of fc.sample(inputs, { seed: 1, numRuns: 150, unbiased: true })) {
    const input = Buffer.from(drawn as Uint8Array);
    const events = bzip2.model(input, options, traits);
    if (events.some((event) => 'unspecified' in event || event.optional)) continue;
    const content = Buffer.concat(events.flatMap((event) => ('frame' in event ? [bytesOf(toFrame(event.frame))] : [])));
    const { status, stdout } = spawnSync('bzip2', ['-dc'], { input });
    const agrees = events.some((event) => 'error' in event) ? status === 2 : status === 0 && stdout.equals(content);
    assert(agrees, `The model and bzip2 -d differ on ${input.toString('hex')}`);
  }
}

/** The lowest bit of bytes from all parts of a stream. A changed multiplier would still be valid, so that byte loses more. */
const DAMAGE = [
  ['0', 1],
  ['3', 0xff],
  ['12', 1],
  ['25', 1],
  ['out.length >> 1', 1],
  ['out.length - 1', 1],
];

function commandJudgesTool(folder: string): void {
  const damaged = DAMAGE.map(([at, mask]) => `subject('damaged at ${at}', (out) => { out[${at}] ^= ${mask}; })`);
  const source = `import { execFileSync } from 'node:child_process';
    const subject = (name, damage) => ({ name, format: 'bzip2', encode(input) {
      const out = execFileSync('bzip2', ['-c'], { input });
      damage(out);
      return out;
    } });
    export default [subject('intact', () => {}), ${damaged.join(', ')}];`;
  writeFileSync(join(folder, 'tool.mjs'), source);
  const command = fileURLToPath(new URL('../../dist/harness/cli/main.js', import.meta.url));
  const ran = spawnSync(process.execPath, [command, 'run', 'tool.mjs', '--effort', '0.1', '--out', '.'], {
    cwd: folder,
  });
  assert.equal(ran.status, 1, `${ran.stdout}${ran.stderr}`);
  const { subjects, findings }: Result = JSON.parse(readFileSync(join(folder, 'result.json'), 'utf8'));
  assert.equal(subjects.length, DAMAGE.length + 1);
  for (const { name, status } of subjects) {
    const kinds = new Set(findings.filter(({ subject }) => subject === name).map(({ kind }) => kind));
    assert.deepEqual([...kinds], name === 'intact' ? [] : ['wrong-output'], name);
    assert.equal(status === 'passed', name === 'intact', name);
  }
}

assert.equal(spawnSync('bzip2', ['--help']).error, undefined, 'The bzip2 tool is not installed');
toolAcceptsEncoder();
toolAgreesWithModel();
const folder = mkdtempSync(join(tmpdir(), 'bzip2-'));
try {
  commandJudgesTool(folder);
} finally {
  rmSync(folder, { recursive: true, force: true });
}
console.log('bzip2: the tool agrees with the reference and the model, and passes as a subject unless damaged');
