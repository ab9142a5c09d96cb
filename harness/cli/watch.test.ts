import { expect, it, vi } from 'vitest';
import { Sandbox } from './fixtures/sandbox.ts';

const splitter = (join: string) => `export function splitter(emit) {
  let rest = '';
  return { write(chunk) { const lines = (${join}).split('\\n'); rest = lines.pop(); lines.forEach((line) => emit(line)); } };
}`;

it('runs again when an imported file changes, tells first of the last finding, and outlives a syntax error', async () => {
  const box = new Sandbox({
    'lines.mjs': splitter("chunk.toString('latin1')"),
    's.mjs': `import { splitter } from './lines.mjs';
      export default { name: 'lines', samples: ['ab\\n'], decoder: (_, { emit }) => splitter(emit) };`,
  });
  const { child, done } = box.start(['run', 's.mjs', '--watch', '--checks', 'segmentation', '--effort', '0.01']);
  let said = '';
  child.stderr?.on('data', (text) => (said += text));
  const idle = (times: number) =>
    vi.waitFor(() => expect(said.split('Watching').length).toBeGreaterThan(times), { timeout: 50_000 });
  try {
    await idle(1);
    box.write('lines.mjs', 'export function (');
    await idle(2);
    expect(said).toContain('could not be loaded');
    box.write('lines.mjs', splitter("rest + chunk.toString('latin1')"));
    await vi.waitFor(() => expect(said).toMatch(/mended {2}lines.*pass.*Watching/s), { timeout: 50_000 });
  } finally {
    child.kill('SIGINT');
  }
  expect((await done).code).toBe(0);
});
