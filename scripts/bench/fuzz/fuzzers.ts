import { spawn } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import fc from 'fast-check';
import type { Result } from '../../../harness/core/result.ts';
import oracle, { type Planted } from './oracle.cjs';

const require = createRequire(import.meta.url);
export const ROOT: string = fileURLToPath(new URL('../../..', import.meta.url));

export interface Trial {
  /** The subject's module. */
  file: string;
  seed: number;
  limitSeconds: number;
  /** A command that the fuzzer is run under, to hold it to one core. */
  prefix?: readonly string[];
}

export interface Outcome {
  found: boolean;
  /** From the start of the fuzzer to its end. */
  seconds: number;
  /** Start-up aside. */
  decodesPerSecond: number;
}

/** Each trial has a folder of its own, so that none resumes the corpus of another. */
export async function inFreshFolder<T>(work: (folder: string) => Promise<T>): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), 'bench-fuzz-'));
  try {
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function runNode(
  args: readonly string[],
  { file, prefix = [] }: Trial,
  cwd: string,
  killAfterSeconds: number,
  onOutput?: (text: string) => void,
): Promise<{ code: number | null; output: string; seconds: number }> {
  const [command, ...rest] = [...prefix, process.execPath, ...args];
  const start = performance.now();
  const env = { ...process.env, PLANTED: file };
  const child = spawn(command, rest, { cwd, env, timeout: Math.ceil(killAfterSeconds * 1000), killSignal: 'SIGKILL' });
  let output = '';
  for (const stream of [child.stdout, child.stderr])
    stream.setEncoding('utf8').on('data', (text: string) => {
      output += text;
      onOutput?.(text);
    });
  return new Promise((resolve, reject) => {
    child.on('error', reject);
    child.on('close', (code) => resolve({ code, output, seconds: (performance.now() - start) / 1000 }));
  });
}

export function framecheck(trial: Trial): Promise<Outcome> {
  return inFreshFolder(async (folder) => {
    const { file, seed, limitSeconds } = trial;
    const flags = ['--time', `${limitSeconds}s`, '--seed', `${seed}`, '--jobs', '1', '--out', folder, '--bail'];
    const args = [join(ROOT, 'dist/harness/cli/main.js'), 'fuzz', file, ...flags];
    const { code, output, seconds } = await runNode(args, trial, folder, limitSeconds + 120);
    if (code !== 0 && code !== 1) throw new Error(`framecheck could not fuzz ${file}:\n${output}`);
    const { subjects, findings }: Result = JSON.parse(readFileSync(join(folder, 'result.json'), 'utf8'));
    return { found: findings.length > 0, seconds, decodesPerSecond: subjects[0].cases / subjects[0].seconds };
  });
}

/** `corpus` is in the form that `chunksOf` reads. */
export function jsfuzz(trial: Trial, target: 'planted' | 'split2', corpus: readonly Buffer[]): Promise<Outcome> {
  return inFreshFolder(async (folder) => {
    mkdirSync(join(folder, 'corpus'));
    for (const [index, blob] of corpus.entries()) writeFileSync(join(folder, 'corpus', `${index}`), blob);
    const path = relative(folder, join(ROOT, `scripts/bench/fuzz/${target}-target.cjs`));
    // jsfuzz has no seed of its own, and mutates by Math.random.
    const args = [`--random-seed=${trial.seed}`, require.resolve('jsfuzz/build/src/index.js'), path, 'corpus'];
    const marks: { executions: number; at: number }[] = [];
    const { code, output, seconds } = await runNode(args, trial, folder, trial.limitSeconds, (text) => {
      for (const [, executions] of text.matchAll(/^#(\d+) (?:NEW|PULSE)/gm))
        if (executions !== '0') marks.push({ executions: Number(executions), at: performance.now() });
    });
    const found = output.includes('Error: FINDING');
    if (!found && (code !== null || !marks.length)) throw new Error(`jsfuzz did not fuzz ${trial.file}:\n${output}`);
    const [first, last] = [marks[0], marks[marks.length - 1]];
    const decodesPerSecond = first ? (2000 * (last.executions - first.executions)) / (last.at - first.at) : 0;
    return { found, seconds, decodesPerSecond };
  });
}

/** Random bytes, samples and well-formed frames with random contents, in any order and under random cuts. */
function blindCases({ format, samples }: Planted): fc.Arbitrary<Buffer[]> {
  const bytes = fc.uint8Array({ maxLength: 24, size: 'max' });
  const frame = fc
    .tuple(fc.nat(255), bytes)
    .map(([type, payload]) =>
      Uint8Array.from(format === 'line' ? [...payload, 10] : [format ? 0 : type, payload.length, ...payload]),
    );
  const parts = fc.array(fc.oneof(frame, bytes, fc.constantFrom(...samples.map((text) => Buffer.from(text)))));
  return fc.tuple(parts, fc.array(fc.nat(), { maxLength: 4 })).map(([pieces, cuts]) => {
    const input = Buffer.concat(pieces);
    const ends = [...cuts.map((cut) => cut % (input.length + 1)).sort((a, b) => a - b), input.length];
    return ends.map((end, index) => input.subarray(ends[index - 1] ?? 0, end));
  });
}

/** `examples` are tried first. */
export function blind({ file, seed, limitSeconds }: Trial, examples: readonly Buffer[][] = []): Outcome {
  const subject: Planted = require(file);
  const start = performance.now();
  const { counterexample, numRuns } = fc.check(
    fc.property(blindCases(subject), (chunks) => oracle.faultOf(subject, chunks) === undefined),
    {
      seed,
      numRuns: Number.MAX_SAFE_INTEGER,
      interruptAfterTimeLimit: limitSeconds * 1000,
      endOnFailure: true,
      examples: examples.map((chunks): [Buffer[]] => [chunks]),
    },
  );
  const seconds = (performance.now() - start) / 1000;
  return { found: counterexample !== null, seconds, decodesPerSecond: (2 * numRuns) / seconds };
}

/** The samples as jsfuzz's first corpus, each cut in the middle. */
export function corpusOf(samples: readonly string[]): Buffer[] {
  return samples.map((text) => Buffer.concat([Buffer.of(text.length >> 1), Buffer.from(text)]));
}
