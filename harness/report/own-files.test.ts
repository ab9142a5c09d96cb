import { existsSync } from 'node:fs';
import { expect, test, vi } from 'vitest';
import { Sandbox } from '../cli/fixtures/sandbox.ts';
import { resultOf, subjectOf } from './fixtures/results.ts';
import { claimCoverageFolder, claimFolder } from './own-files.ts';
import { publish } from './publish.ts';

vi.spyOn(process.stdout, 'write').mockReturnValue(true);
vi.spyOn(console, 'error').mockReturnValue();
const result = resultOf({ subjects: [subjectOf('a')] });
const ALL = ['html', 'markdown', 'junit', 'badge'] as const;

test.each(['result.json', 'index.html', 'report.md', 'junit.xml'])("a user's %s is refused and kept", (name) => {
  const box = new Sandbox({ [name]: '{"mine":1}' });
  expect(() => claimFolder(box.folder, ALL)).toThrow(`${name}: framecheck did not write this file`);
  expect(() => publish(result, box.folder, ALL)).toThrow('will not overwrite');
  expect(box.read(name)).toBe('{"mine":1}');
});

test("another tool's coverage is refused, and ours is not", () => {
  const box = new Sandbox({ 'lcov.info': 'TN:' });
  expect(() => claimCoverageFolder(box.folder)).toThrow("another tool's report");
  box.write('coverage.txt', 'File');
  expect(() => claimCoverageFolder(box.folder)).not.toThrow();
});

test("an earlier run's reports go, and the user's files beside them stay", () => {
  const box = new Sandbox({ 'badges/build.svg': '<svg/>' });
  publish(result, box.folder, ALL);
  const ours = ['index.html', 'junit.xml', 'badges/a.svg'];
  const present = (names) => names.filter((name) => existsSync(box.path(name)));
  expect(present(ours)).toEqual(ours);
  claimFolder(box.folder, ALL);
  box.write('report.md', '# Mine');
  publish(result, box.folder, []);
  expect(present([...ours, 'report.md', 'badges/build.svg'])).toEqual(['report.md', 'badges/build.svg']);
});
