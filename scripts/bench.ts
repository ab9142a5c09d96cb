// `npm run bench -- NAME [ARGUMENTS]` runs bench/NAME.ts. The first line of each of those files says what it measures.
import { readdirSync, readFileSync } from 'node:fs';

const FOLDER = new URL('bench/', import.meta.url);
const names = readdirSync(FOLDER).flatMap((file) => /^(.+)\.ts$/.exec(file)?.[1] ?? []);

function describe(name: string): string {
  const [comment] = readFileSync(new URL(`${name}.ts`, FOLDER), 'utf8').split('\n');
  return `  ${name.padEnd(14)}${comment.replace('// ', '')}`;
}

// The benchmark reads the arguments that are left.
const [name] = process.argv.splice(2, 1);
if (names.includes(name)) await import(new URL(`${name}.ts`, FOLDER).href);
else {
  if (name !== undefined) console.error(`There is no benchmark named ${JSON.stringify(name)}.`);
  console.error(['Usage: npm run bench -- NAME [ARGUMENTS]', '', ...names.map(describe)].join('\n'));
  process.exitCode = 2;
}
