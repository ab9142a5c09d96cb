import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { execute } from '../foreign/toolchain.ts';

export const FOLDER = dirname(fileURLToPath(import.meta.url));
export const NEWEST = ['4.2.21', '4.1.141'];
const SOURCES = join(FOLDER, 'src/main/java');

const output = (version: string, ...path: string[]): string => join(FOLDER, 'target', version, ...path);

/** Makes a folder anew, unless it was made from the same inputs. */
function make(folder: string, inputs: readonly string[], step: () => void): void {
  const hash = createHash('sha256');
  for (const file of inputs) hash.update(readFileSync(file));
  const digest = hash.digest('hex');
  const stamp = join(folder, 'stamp');
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === digest) return;
  rmSync(stamp, { force: true });
  step();
  writeFileSync(stamp, digest);
}

/** The file whose presence shows that a release is built. */
export function builtFile(version: string): string {
  return output(version, 'classes', 'stamp');
}

/** Fetches a release of Netty, such as `4.1.30`, and compiles our classes against it. */
export function build(version: string): void {
  if (!/^4\.\d+\.\d+$/.test(version)) throw new Error(`A Netty version is written as 4.1.30, not as ${version}`);
  const pom = join(FOLDER, 'pom.xml');
  const jars = output(version, 'jars');
  make(jars, [pom], () => {
    rmSync(jars, { recursive: true, force: true });
    const settings = [`-Dnetty.version=${version}.Final`, `-DoutputDirectory=${jars}`];
    execute(FOLDER, 'mvn', '-B', '-q', 'dependency:copy-dependencies', ...settings);
  });
  const sources = readdirSync(SOURCES, { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith('.java'))
    .map((file) => join(SOURCES, file))
    .sort();
  const classes = output(version, 'classes');
  make(classes, [pom, ...sources], () => {
    const settings = ['-J-XX:TieredStopAtLevel=1', '-proc:none', '-encoding', 'UTF-8', '-cp', join(jars, '*')];
    execute(FOLDER, 'javac', ...settings, '-d', classes, ...sources);
  });
}

export function classPathFor(version: string): string[] {
  return [output(version, 'classes'), output(version, 'jars', '*')];
}

/** The command that runs a class, by its full name, on a built release. */
export function commandFor(version: string, mainClass: string, ...args: string[]): string[] {
  const classPath = classPathFor(version).join(delimiter);
  return ['java', '-XX:+UseSerialGC', '-XX:TieredStopAtLevel=1', '-cp', classPath, mainClass, ...args];
}

export default function buildNewest(): void {
  for (const version of NEWEST) build(version);
}
