import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { transformSync } from 'esbuild';
import type { Result } from 'framecheck';
import type { Decoder } from './decoders.ts';

export interface Outcome {
  status: number | null;
  /** The findings that the baseline does not have. */
  findings: number;
  seconds: number;
  output: string;
}

/** The subject of `impls/protocols`, as a user would write it about their own source. */
function subjectText({ name, entry }: Decoder, isModule: boolean): string {
  const { code } = transformSync(readFileSync(`impls/protocols/${name}.ts`), { loader: 'ts' });
  return [
    `import ${isModule ? '* as api' : 'api'} from './src/${entry}';`,
    'const defineSubject = (subject) => subject;',
    code.slice(0, code.lastIndexOf('\n}\n') + 2).replace(/^import .*\n|^export /gm, ''),
    `export default subjectOf(api, '${name}');\n`,
  ].join('\n');
}

/** A temporary git repository whose own source is that of a published decoder. */
export class Project {
  readonly scratch: string = mkdtempSync(join(tmpdir(), 'bench-'));
  readonly #root = join(this.scratch, 'project');
  readonly subject: string = join(this.#root, 'subject.mjs');

  constructor(decoder: Decoder) {
    mkdirSync(this.#root);
    symlinkSync(resolve('impls/node_modules'), join(this.scratch, 'node_modules'), 'junction');
    const nested = resolve('impls/node_modules', decoder.dependency, 'node_modules');
    if (existsSync(nested)) cpSync(nested, join(this.#root, 'node_modules'), { recursive: true });
    writeFileSync(join(this.#root, '.gitignore'), 'node_modules\nreports\n');
    this.install(decoder);
    for (const args of [
      ['init', '-q'],
      ['add', '.'],
      ['commit', '-qm', 'Original', '--no-gpg-sign', '--no-verify'],
    ])
      execFileSync('git', ['-c', 'user.name=bench', '-c', 'user.email=bench@example.com', ...args], {
        cwd: this.#root,
      });
  }

  /** Puts a release in the working tree. */
  install(decoder: Decoder): void {
    const from = resolve('impls/node_modules', decoder.dependency);
    const { type } = JSON.parse(readFileSync(join(from, 'package.json'), 'utf8'));
    const filter = (path: string): boolean => !/^(node_modules|package\.json)$|\.map$/.test(basename(path));
    cpSync(join(from, decoder.folder), join(this.#root, 'src'), { recursive: true, filter });
    writeFileSync(join(this.#root, 'package.json'), JSON.stringify({ type }));
    writeFileSync(this.subject, subjectText(decoder, type === 'module'));
  }

  read(file: string): string {
    return readFileSync(join(this.#root, 'src', file), 'utf8');
  }

  /** Does the work while one file is edited. */
  with<T>(file: string, edit: (source: string) => string, work: () => T): T {
    const original = this.read(file);
    writeFileSync(join(this.#root, 'src', file), edit(original));
    try {
      return work();
    } finally {
      writeFileSync(join(this.#root, 'src', file), original);
    }
  }

  framecheck(verb: string, ...flags: string[]): Outcome {
    const result = join(this.#root, 'reports/latest/result.json');
    rmSync(join(this.#root, 'reports'), { recursive: true, force: true });
    const started = performance.now();
    const { status, stdout, stderr } = spawnSync(
      process.execPath,
      [resolve('dist/harness/cli/main.js'), verb, 'subject.mjs', ...flags],
      { cwd: this.#root, encoding: 'utf8' },
    );
    const seconds = (performance.now() - started) / 1000;
    const findings = existsSync(result) ? (JSON.parse(readFileSync(result, 'utf8')) as Result).findings : [];
    return { status, findings: findings.filter(({ known }) => !known).length, seconds, output: stdout + stderr };
  }

  /** A step that has to succeed. */
  prepare(verb: 'baseline' | 'record', ...flags: string[]): void {
    const { status, output } = this.framecheck(verb, ...flags);
    if (status !== 0) throw new Error(`${verb} ended with ${status}: ${output}`);
  }

  remove(): void {
    rmSync(this.scratch, { recursive: true });
  }
}
