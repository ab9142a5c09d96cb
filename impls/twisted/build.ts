import { copyFileSync, existsSync, readFileSync } from 'node:fs';
import { execute } from '../foreign/toolchain.ts';
import { INSTALLED, PYTHON, REQUIREMENTS } from './environment.ts';

export default function build(): void {
  if (existsSync(PYTHON) && existsSync(INSTALLED) && readFileSync(INSTALLED).equals(readFileSync(REQUIREMENTS))) return;
  execute(import.meta.dirname, 'python3', '-m', 'venv', '.venv');
  execute(import.meta.dirname, PYTHON, '-m', 'pip', 'install', '--no-compile', '--requirement', REQUIREMENTS);
  // The adapter writes no bytecode, so this compiles the few modules that every process imports.
  execute(import.meta.dirname, PYTHON, '-c', 'import twisted.protocols.basic');
  copyFileSync(REQUIREMENTS, INSTALLED);
}
