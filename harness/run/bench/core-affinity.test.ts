import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { installed } from '../../../impls/foreign/toolchain.ts';

test.skipIf(!installed('taskset'))('a process is held to the core that it is on', () => {
  const script = `import { readFileSync } from 'node:fs';
    import { holdTo, presentCore } from '${new URL('../../../dist/harness/run/bench/core-affinity.js', import.meta.url)}';
    const core = presentCore();
    holdTo(core);
    console.log(core, /Cpus_allowed_list:\\s*(.*)/.exec(readFileSync('/proc/self/status', 'utf8'))[1]);`;
  expect(String(execFileSync(process.execPath, ['--input-type=module', '-e', script]))).toMatch(/^(\d+) \1\n$/);
});
