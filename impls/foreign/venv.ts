import { copyFileSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execute } from './toolchain.ts';

export interface Venv {
  folder: string;
  python: string;
  requirements: string;
  /** A copy of the requirements, made once they are installed. */
  installed: string;
}

/** The virtual environment for the `requirements.txt` in a folder. */
export function venvIn(folder: string): Venv {
  return {
    folder,
    python: join(folder, '.venv', process.platform === 'win32' ? 'Scripts/python.exe' : 'bin/python'),
    requirements: join(folder, 'requirements.txt'),
    installed: join(folder, '.venv', 'installed.txt'),
  };
}

/** The adapter writes no bytecode, so the `modules` that every process imports are compiled here. */
export function install({ folder, python, requirements, installed }: Venv, modules: string): void {
  if (existsSync(python) && existsSync(installed) && readFileSync(installed).equals(readFileSync(requirements))) return;
  execute(folder, 'python3', '-m', 'venv', '.venv');
  execute(folder, python, '-m', 'pip', 'install', '--no-compile', '--requirement', requirements);
  execute(folder, python, '-c', `import ${modules}`);
  copyFileSync(requirements, installed);
}
