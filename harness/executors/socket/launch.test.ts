import { expect, test } from 'vitest';
import { startCommand } from './launch.ts';

/** Nothing connects to these programs: `listens` is a stand-in. */
const launch = (script: string, listens = async () => true, env = {}) =>
  startCommand({ command: [process.execPath, '-e', script], cwd: '.', env }, 'tcp', '127.0.0.1', listens);

test.each(['4321', 'Listening on port 4321', 'at http://127.0.0.1:4321/'])('%j gives the port', async (line) => {
  const endpoint = await launch(
    `console.log('version 2 is starting'); console.log('${line}'); setTimeout(() => {}, 300)`,
  );
  expect(endpoint).toMatchObject({ port: 4321, inWorker: false });
});

test('a server is told a free port, and its death is described with its stderr', async () => {
  const { port, gone } = await launch('console.error(process.env.PORT); process.exit(3)', undefined, {
    PORT: '{port}',
  });
  // A busy machine may take longer to run it than one wait lasts.
  await expect
    .poll(async () => (await gone(undefined)).fault.summary, { timeout: 20_000 })
    .toBe(`the server exited with code 3. Its stderr: ${port}`);
});

test('a server that exits before it listens is refused', async () => {
  await expect(launch('console.log(4321); process.exit(4)', async () => false)).rejects.toThrow('exited with code 4');
});
