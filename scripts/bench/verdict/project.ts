// A user's repository with one subject in it, on which a benchmark runs the command.
import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import type { Result } from '../../../harness/core/result.ts';

export const COMMAND: string = resolve('dist/harness/cli/main.js');
const CPU_TIME: string = resolve('scripts/bench/verdict/cpu_time.py');

export interface Ran {
  /** Of the command and all the processes that it started. */
  cpuSeconds: number;
  result: Result;
}

export class Project {
  readonly folder: string = mkdtempSync(join(tmpdir(), 'bench-project-'));
  /** The subject's file, relative to `folder`. */
  readonly subject: string;
  build: (() => unknown) | undefined;

  /** `files` says which file or folder of this repository goes where. */
  constructor(subject: string, files: Readonly<Record<string, string>>) {
    this.subject = subject;
    for (const [to, from] of Object.entries(files)) cpSync(from, join(this.folder, to), { recursive: true });
    symlinkSync(resolve('impls/node_modules'), join(this.folder, 'node_modules'), 'junction');
    writeFileSync(join(this.folder, 'package.json'), '{ "type": "module" }');
    writeFileSync(join(this.folder, '.gitignore'), 'node_modules\nout*\ntarget\n');
    this.#git('init');
  }

  commit(): void {
    this.#git('add', '-A');
    this.#git('commit', '--allow-empty', '-m', 'step');
  }

  /** Runs a verb on the subject with one job, and no findings left over from an earlier run. */
  run(command: string, verb: string, ...flags: string[]): Ran {
    const out = join(this.folder, 'out');
    rmSync(out, { recursive: true, force: true });
    const words = [process.execPath, command, verb, this.subject, '--jobs', '1', '--out', out, ...flags];
    // With extra certificates, each start of Node.js parses all of them.
    const env = { ...process.env, NODE_EXTRA_CA_CERTS: '' };
    const { stdout } = spawnSync('python3', [CPU_TIME, ...words], {
      cwd: this.folder,
      encoding: 'utf8',
      env,
    });
    return { cpuSeconds: Number(stdout), result: JSON.parse(readFileSync(join(out, 'result.json'), 'utf8')) };
  }

  remove(): void {
    rmSync(this.folder, { recursive: true });
  }

  #git(...args: string[]): void {
    execFileSync('git', ['-c', 'user.name=bench', '-c', 'user.email=bench@example.com', ...args], {
      cwd: this.folder,
      stdio: 'ignore',
    });
  }
}

/** The decoders of impls/protocols, by name. */
export const PROTOCOLS: readonly string[] = readdirSync('impls/protocols').flatMap(
  (file) => /^(.*)(?<!\.test)\.ts$/.exec(file)?.[1] ?? [],
);

export function protocolProject(name: string): Project {
  const subject = `protocols/${name}.ts`;
  return new Project(subject, { [subject]: `impls/${subject}`, 'npm/installed.ts': 'impls/npm/installed.ts' });
}
