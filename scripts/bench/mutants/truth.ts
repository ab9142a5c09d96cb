import { type SpawnSyncReturns, spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { serialize } from 'node:v8';
import { transformSync } from 'esbuild';
import type { Project } from './project.ts';

/** Says whether the project's code still decodes the streams as it did when this was called. Nothing means that it does not load. */
export function groundTruth(
  { scratch, subject }: Project,
  streams: readonly Buffer[],
): () => 'same' | 'altered' | undefined {
  const [program, inputs, digests] = ['decode-streams.mjs', 'streams', 'digests'].map((name) => join(scratch, name));
  writeFileSync(program, transformSync(readFileSync('scripts/bench/mutants/decode-streams.ts'), { loader: 'ts' }).code);
  writeFileSync(inputs, serialize(streams));
  const decode = (timeout: number, ...more: string[]): SpawnSyncReturns<string> =>
    spawnSync(process.execPath, ['--max-old-space-size=256', program, subject, inputs, ...more], {
      encoding: 'utf8',
      timeout,
      killSignal: 'SIGKILL',
    });

  const started = performance.now();
  const { status, stdout, stderr } = decode(60_000);
  const patience = Math.round(2000 + 4 * (performance.now() - started));
  if (status !== 0) throw new Error(`the original did not decode the streams: ${stderr}`);
  const results = stdout.split('\n');
  const rejected = results.filter((result) => result === 'rejected').length;
  if (20 * rejected > results.length)
    throw new Error(`the original rejects ${rejected} of ${results.length} valid cases`);
  writeFileSync(digests, stdout);
  return () => {
    const { status } = decode(patience, digests);
    return status === 2 ? undefined : status === 0 ? 'same' : 'altered';
  };
}
