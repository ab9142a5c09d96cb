// Checks the package as a user gets it: from a tarball, and with --clone also as a fresh clone and from a git URL.
import assert from 'node:assert/strict';
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Shell } from './package/commands.ts';
import { startProject, tryJest, tryOwnDecoder, tryTheGate, tryTheRest } from './package/new-user.ts';
import { pack } from './package/tarball.ts';

/** The oldest that we support, and the later LTS releases. Each has its own way to hook `import`. */
const NODE_VERSIONS = ['20', '22', '24'];
const MAX_UNPACKED_BYTES = 4_000_000;

const scratch = mkdtempSync(join(tmpdir(), 'framecheck-package-'));

/** The folder of a `node` of this major version, or nothing if it is the one that runs this. */
function nodeOf(major: string): string | undefined {
  if (process.version.startsWith(`v${major}.`)) return undefined;
  const folder = join(scratch, `node-${major}`);
  mkdirSync(folder);
  new Shell(folder).install('--prefix', folder, `node@${major}`);
  return join(folder, 'node_modules/.bin');
}

try {
  const { path, files, unpackedBytes } = pack(scratch);
  assert.ok(unpackedBytes < MAX_UNPACKED_BYTES, `the tarball unpacks to ${unpackedBytes} bytes`);
  console.log(`ok  the tarball has ${files} files, and unpacks to ${(unpackedBytes / 1e6).toFixed(2)} MB`);
  const { folder } = startProject(join(scratch, 'tarball'), path);
  for (const major of NODE_VERSIONS) {
    rmSync(join(folder, 'reports'), { recursive: true, force: true });
    const shell = new Shell(folder, nodeOf(major));
    tryTheGate(shell);
    tryTheRest(shell);
    const { node } = shell.result().machine;
    assert.ok(node.startsWith(`v${major}.`), `it ran on ${node}`);
    console.log(`ok  installed from a tarball, on Node.js ${node}`);
  }
  tryOwnDecoder(new Shell(folder));
  console.log('ok  init finds a decoder');
  tryJest(new Shell(folder));
  console.log('ok  required under Jest');

  if (process.argv.includes('--clone')) {
    const clone = new Shell(join(scratch, 'clone'));
    new Shell('.').run(['git', 'clone', '--quiet', '.', clone.folder]);
    assert.match(clone.run(['npm', 'start']), /split2/);
    assert.equal(clone.result().verdict, 'pass');
    console.log('ok  npm start in a fresh clone');

    tryTheGate(startProject(join(scratch, 'git'), `git+${pathToFileURL(clone.folder).href}`));
    console.log('ok  installed from a git URL');
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
