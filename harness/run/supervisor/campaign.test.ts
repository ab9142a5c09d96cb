import { expect, test } from 'vitest';
import { Sandbox } from '../../cli/fixtures/sandbox.ts';

/** Gives lines. `fault` runs for each line that it has. */
const subject = (fault: string) => `export default {
  name: 'toy',
  samples: ['one\\ntwo\\n'],
  decoder(_, { emit }) {
    let line = '';
    return {
      write(chunk) {
        for (const char of chunk.toString('latin1')) {
          if (char !== '\\n') { line += char; continue; }
          ${fault}
          emit(line);
          line = '';
        }
      },
    };
  },
};`;

test('a campaign reports a hang once, shrunk, and goes on to all its runs', async () => {
  const box = new Sandbox({ 'toy.mjs': subject('while (line.length > 4) {}') });
  const { result } = await box.run(...'fuzz toy.mjs --runs 3000 --jobs 1 --seed 1 --timeout 300ms'.split(' '));
  expect(result.findings).toMatchObject([{ kind: 'hang', reproducible: true }]);
  expect(result.findings[0].chunks.join('')).toHaveLength(12);
  expect(result.subjects[0].cases).toBeGreaterThanOrEqual(3000);
  expect(result.subjects[0].notes).toContainEqual(expect.stringContaining('stopped, and not judged'));
}, 60_000);

test('a campaign says why it ended early, and a run says which findings it took from it', async () => {
  const box = new Sandbox({ 'toy.mjs': subject("if (line === 'open sesame') null.door;") });
  const fuzzed = await box.run(...'fuzz toy.mjs --runs 900000 --bail --jobs 1 --seed 1'.split(' '));
  expect(fuzzed.stdout).toMatch(/of the 900,000 cases of --runs: --bail/);
  const ran = await box.run(...'run toy.mjs --checks ownership --effort 0.05 --jobs 1'.split(' '));
  expect(ran.stdout).toMatch(/1 finding came only from replaying .* delete that folder/);
}, 60_000);

test('a benchmark tells two subjects of one name apart by their files', async () => {
  const source = subject('').replace(/samples: .*/, "format: 'line',");
  const box = new Sandbox({ 'new.mjs': source, 'old.mjs': source });
  const { result } = await box.run(...'bench new.mjs old.mjs --time 50ms --workloads decode-small-64k'.split(' '));
  expect(result.error).toBeUndefined();
  expect(result.subjects.map(({ name }) => name)).toEqual(['toy', 'toy (old.mjs)']);
}, 60_000);

test('a failure that does not recur is shown with the frames that it gave', async () => {
  // It fails once only, and leaves a file so that no later worker does.
  const once = "if (++count === 200 && !existsSync('spent')) { writeFileSync('spent', ''); line += '!'; }";
  const source = subject(once).replace(/samples: .*/, "format: 'line', traits: { crlf: 'data' },");
  const box = new Sandbox({
    'toy.mjs': `import { existsSync, writeFileSync } from 'node:fs';\nlet count = 0;\n${source.replace('emit(line)', "emit(Buffer.from(line, 'latin1'))")}`,
  });
  const { result, stdout } = await box.run(...'run toy.mjs --checks segmentation --effort 0.05 --jobs 1'.split(' '));
  expect(result.findings).toMatchObject([{ kind: 'wrong-output', reproducible: false }]);
  expect(result.findings[0].actual).not.toEqual(result.findings[0].expected);
  expect(stdout).toContain('not again when the case ran alone');
  expect(stdout).toContain('!"');
}, 60_000);
