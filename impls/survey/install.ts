import { copyFileSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execute } from '../foreign/toolchain.ts';

const HERE = import.meta.dirname;
const PYTHON = join(HERE, '.venv', process.platform === 'win32' ? 'Scripts/python.exe' : 'bin/python');

/** Runs the commands, unless `folder` has a copy of the manifest from the last time that they ran. */
function install(manifest: string, folder: string, ...commands: string[][]): void {
  const [source, copy] = [join(HERE, manifest), join(HERE, folder, '.installed')];
  if (existsSync(copy) && readFileSync(copy).equals(readFileSync(source))) return;
  for (const [program, ...args] of commands) execute(HERE, program, ...args);
  copyFileSync(source, copy);
}

/** Fetches the pinned releases. */
export function installAll(): void {
  install('package-lock.json', 'node_modules', ['npm', 'ci', '--include=dev', '--ignore-scripts', '--no-audit']);
  install('pom.xml', 'target', ['mvn', '-B', '-q', 'dependency:copy-dependencies']);
  install(
    'requirements.txt',
    '.venv',
    ['python3', '-m', 'venv', '.venv'],
    [PYTHON, '-m', 'pip', 'install', '-r', 'requirements.txt'],
  );
}
