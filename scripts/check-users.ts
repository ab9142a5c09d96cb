// Tries subjects in other languages as their users would: from the tarball, each in a new project.
// Arguments choose among the languages. `kotlin` fetches a large compiler, so it runs only when it is named.
import { mkdirSync, mkdtempSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { tryInitTests } from './interop/init-tests.ts';
import { tryKotlin } from './interop/kotlin-user.ts';
import { tryNetty } from './interop/netty-user.ts';
import { tryPython } from './interop/python-user.ts';
import { tryNodeTest } from './interop/written-test.ts';
import { Shell } from './package/commands.ts';
import { pack } from './package/tarball.ts';

const USERS: Record<string, (shell: Shell) => void> = {
  node: tryNodeTest,
  netty: tryNetty,
  python: tryPython,
  init: tryInitTests,
  kotlin: tryKotlin,
};

const named = process.argv.slice(2);
const wished = named.length ? named : Object.keys(USERS).filter((name) => name !== 'kotlin');
const scratch = mkdtempSync(join(tmpdir(), 'framecheck-users-'));
try {
  new Shell(scratch).install('--prefix', scratch, pack(scratch).path);
  for (const [name, tryIt] of Object.entries(USERS).filter(([each]) => wished.includes(each))) {
    const folder = join(scratch, name);
    mkdirSync(folder);
    symlinkSync(join(scratch, 'node_modules'), join(folder, 'node_modules'), 'junction');
    tryIt(new Shell(folder));
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
