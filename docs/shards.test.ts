import { rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { moduleOf } from '../harness/cli/fixtures/lines.ts';
import { Sandbox } from '../harness/cli/fixtures/sandbox.ts';
import { blocksOf } from './fixtures/pages.ts';

const [github, gitlab] = blocksOf('docs/shards.md', 'yaml').map((text) => parse(text));
const CONFIG = "export default { subjects: ['a.mjs'], checks: ['vectors', 'properties'], effort: 0.02, jobs: 1 };";

const project = (subject) => new Sandbox({ 'framecheck.config.mjs': CONFIG, 'a.mjs': moduleOf(subject) });
const argsOf = (commands) =>
  commands.flatMap((line) => line?.match(/^npx --no -- framecheck (.*)/)?.[1].split(' ') ?? []);
const using = ({ steps }, action) => steps.find(({ uses }) => uses?.includes(action)).with;

test('the GitHub matrix passes a correct decoder, and does not pass without one of its shards', async () => {
  const { shard, gate } = github.jobs;
  const box = project("lines('a')");
  const folders = [];
  for (const index of shard.strategy.matrix.shard) {
    const job = JSON.parse(JSON.stringify(shard).replace(/\$\{\{ matrix.shard \}\}/g, index));
    await box.run(...argsOf(job.steps.map(({ run }) => run)));
    // Each artifact is downloaded into a folder of its name.
    const { name, path } = using(job, 'upload-artifact');
    folders.push(`${using(gate, 'download-artifact').path}/${name}`);
    box.write(`${folders.at(-1)}/result.json`, box.read(`${path}/result.json`));
    rmSync(box.path(path), { recursive: true });
  }
  const merge = () => box.run(...argsOf(gate.steps.map(({ run }) => run)));
  expect((await merge()).code).toBe(0);
  rmSync(box.path(folders[1]), { recursive: true });
  expect(await merge()).toMatchObject({ code: 2, stdout: expect.stringMatching(/^::error .*shard 2\/3 is missing/) });
});

test('the GitLab jobs fail a broken decoder, and leave the JUnit file that they name', async () => {
  const { shard, gate } = gitlab;
  const box = project("lines('a', (line) => line.subarray(0, 2))");
  for (let index = 1; index <= shard.parallel; index++) {
    const expand = (word) => word.replace('$CI_NODE_INDEX', index).replace('$CI_NODE_TOTAL', shard.parallel);
    await box.run(...argsOf(shard.script).map(expand));
  }
  expect((await box.run(...argsOf(gate.script))).code).toBe(1);
  expect(box.read(gate.artifacts.reports.junit)).toContain('<failure');
});
