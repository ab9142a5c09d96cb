// Streams a corpus through each codec, beside other implementations: [FORMAT [MB]]. Every output is verified.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdtempSync, readdirSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Codec } from './codecs/codec.ts';
import { chunksOfFile, writeCorpus } from './codecs/corpus.ts';
import type { Trial } from './codecs/trial.ts';
import { printTable } from './figures/measure.ts';

/** Some packages take minutes for the full size, or cannot stream it. Speeds are compared on this much. */
const COMPARED_MB: Record<string, number> = { lzma: 2, bzip2: 10 };
const FULL_MB: Record<string, number> = { lzma: 20 };

const folder = mkdtempSync(join(tmpdir(), 'bench-'));
const [only, size] = process.argv.slice(2);
const support = ['codec', 'corpus', 'trial', 'bridge'];
const formats = only
  ? [only]
  : readdirSync('scripts/bench/codecs')
      .map((file) => file.replace(/\.ts$/, ''))
      .filter((name) => !support.includes(name));

function digest(file: string): string {
  const hash = createHash('sha1');
  for (const chunk of chunksOfFile(file)) hash.update(chunk);
  return hash.digest('hex');
}

async function compare(
  format: string,
  megabytes: number,
  kinds: readonly Codec['kind'][],
): Promise<(string | number)[][]> {
  const all: Codec[] = (await import(`./codecs/${format}.ts`)).default;
  const [plain, packed, own, back] = ['plain', 'packed', 'own', 'back'].map((name) => join(folder, name));
  const trial = (codec: Codec, input: string, output: string): Trial => {
    const args = [
      '--import',
      './scripts/typescript.mjs',
      'scripts/bench/codecs/trial.ts',
      format,
      String(all.indexOf(codec)),
      input,
      output,
    ];
    return JSON.parse(execFileSync(process.execPath, args, { encoding: 'utf8' }));
  };
  const trusted = (direction: Codec['direction']): Codec =>
    all
      .filter((each) => each.direction === direction && each.kind !== 'javascript')
      .sort((a, b) => a.kind.localeCompare(b.kind))[0];
  writeCorpus(plain, megabytes * 1e6);
  const right = digest(plain);
  trial(trusted('encode'), plain, packed);
  return all
    .filter(({ kind }) => kinds.includes(kind))
    .map((codec) => {
      const encodes = codec.direction === 'encode';
      const { seconds, grewMiB } = encodes ? trial(codec, plain, own) : trial(codec, packed, back);
      if (encodes) trial(trusted('decode'), own, back);
      if (digest(back) !== right) throw new Error(`${codec.name} gave wrong output`);
      const ratio = encodes ? (statSync(plain).size / statSync(own).size).toFixed(2) : '';
      const memory = codec.kind === 'native' ? '' : Math.round(grewMiB);
      return [format, codec.direction, codec.name, megabytes, (megabytes / seconds).toFixed(1), memory, ratio];
    });
}

try {
  const rows: (string | number)[][] = [];
  for (const format of formats) {
    const full = size ? Number(size) : (FULL_MB[format] ?? 100);
    const shared = Math.min(full, COMPARED_MB[format] ?? full);
    rows.push(...(await compare(format, shared, ['reference', 'javascript', 'native'])));
    if (shared < full) rows.push(...(await compare(format, full, ['reference'])));
  }
  printTable(['format', 'direction', 'implementation', 'MB', 'MB/s of CPU', 'peak growth, MiB', 'ratio'], rows);
} finally {
  rmSync(folder, { recursive: true });
}
