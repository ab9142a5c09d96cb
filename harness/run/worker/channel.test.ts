import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT, Sandbox } from '../../cli/fixtures/sandbox.ts';

test('a worker whose channel ends inside a request removes the scratch folder and ends', async () => {
  const scratch = new Sandbox({ 'scratch/note': '' }).path('scratch');
  const worker = spawn(process.execPath, [join(ROOT, 'dist/harness/run/worker/main.js'), '512'], {
    stdio: ['ignore', 'ignore', 'ignore', 'pipe', 'pipe'],
    detached: true,
    env: { ...process.env, FRAMECHECK_SCRATCH: scratch },
  });
  worker.stdio[3].end(Buffer.of(0, 0, 0, 9, 1));
  expect(await once(worker, 'exit')).toEqual([null, 'SIGKILL']);
  expect(existsSync(scratch)).toBe(false);
});
