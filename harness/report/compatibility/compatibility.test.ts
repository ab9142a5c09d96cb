import { spawnSync } from 'node:child_process';
import { pathToFileURL } from 'node:url';
import { beforeAll, expect, test } from 'vitest';
import { CHROMIUM, launchChromium } from '../../../scripts/chromium.ts';
import { Sandbox } from '../../cli/fixtures/sandbox.ts';
import type { Result } from '../../core/result.ts';
import { programFor } from '../programs/program.ts';
import { releasesOf } from './libraries.ts';
import { headlineOf, rankingsOf } from './rankings.ts';

const SUBJECTS = `const lines = (name, text) => ({
  name,
  format: 'line',
  decoder(_, { emit }) {
    const decode = text();
    let held = '';
    return {
      write(chunk) {
        const parts = (held + decode(chunk)).split(/\\r?\\n/);
        held = parts.pop();
        for (const part of parts) emit(part);
      },
    };
  },
});
const eachChunk = () => String;
const streaming = () => {
  const decoder = new TextDecoder('utf-8', { ignoreBOM: true });
  return (chunk) => decoder.decode(chunk, { stream: true });
};
export default [
  lines('mended@1.9.0', eachChunk),
  lines('mended@1.10.0', streaming),
  lines('<b>broken</b>@2.0.0 (a)', eachChunk),
  lines('<b>broken</b>@2.0.0 (b)', eachChunk),
];`;

let box: Sandbox;
let result: Result;
beforeAll(async () => {
  box = new Sandbox({ 'subjects.mjs': SUBJECTS });
  ({ result } = await box.run('run', 'subjects.mjs', '--checks', 'vectors', '--reporter', 'compatibility,badge'));
});

test('a fault counts once for a library, and an earlier release is in no ranking and no total', () => {
  const releases = releasesOf(result);
  const rankings = rankingsOf(releases, result);
  expect(rankings[0].rows.map(({ place, subject, faults }) => [place, subject.name, faults])).toEqual([
    [1, 'mended@1.10.0', 0],
    [2, '<b>broken</b>@2.0.0 (a)', 1],
    [2, '<b>broken</b>@2.0.0 (b)', 1],
  ]);
  const headline = '2 libraries on 1 format: 1 fault in 1 of them.';
  expect(headlineOf(releases, rankings)).toBe(headline);
  for (const ending of ['html', 'md']) expect(box.read(`reports/latest/compatibility.${ending}`)).toContain(headline);
  expect(releases.find(({ current }) => !current)?.faults).toMatchObject([
    { affected: ['1.9.0'], spared: ['1.10.0'], harm: 0 },
  ]);
});

test('a stated deviation is no fault, and the speed of a pipe is not shown', () => {
  const findings = result.findings.map((finding) => ({ ...finding, assessment: { deviation: true } }));
  const figures = ['own', 'pipe'].map((clock, index) => ({
    subject: result.subjects[index + 1].name,
    clock,
    workload: 'w',
  }));
  const changed = { ...result, findings, bench: { figures, budgets: [] } };
  const releases = releasesOf(changed);
  expect(releases.flatMap(({ faults }) => faults)).toEqual([]);
  expect(rankingsOf(releases, changed)[0].rows.map(({ speed }) => speed?.clock)).toEqual(['own', undefined, undefined]);
});

test('the program of a finding shows it with no framecheck, and not on the mended version', () => {
  const finding = result.findings.find(({ subject }) => subject === 'mended@1.9.0');
  const outputOf = ({ file, ...subject }) => {
    const { text } = programFor({ ...finding, chunks: ['c3', 'a90a'] }, { ...subject, file: box.path(file) });
    expect(text).not.toContain('framecheck');
    return spawnSync(process.execPath, ['--input-type=module'], { input: text, encoding: 'utf8' }).stdout;
  };
  expect(result.subjects.slice(0, 2).map(outputOf)).toEqual([
    'frame after chunk 2 efbfbdefbfbd\n',
    'frame after chunk 2 c3a9\n',
  ]);
});

test('on a narrow terminal no line is wider, and dialects are shown only when asked for', async () => {
  const drawn = async (reporter) =>
    (await box.start(['report', '--reporter', reporter], { COLUMNS: '60' }).done).stdout;
  const [usual, asked] = [await drawn('terminal'), await drawn('dialects')];
  expect(asked.split('\n').filter((line) => [...line].length > 60)).toEqual([]);
  expect([usual, asked].map((text) => text.includes('unfinished=drop'))).toEqual([false, true]);
});

test.skipIf(!CHROMIUM)('the page fits a phone and a desk, its links lead somewhere, and names stay text', async () => {
  const browser = await launchChromium();
  try {
    for (const width of [360, 1280]) {
      const page = await browser.newPage({ viewport: { width, height: 800 } });
      const complaints = [];
      page.on('console', (message) => complaints.push(message.text()));
      await page.goto(pathToFileURL(box.path('reports/latest/compatibility.html')).href);
      const seen = await page.evaluate(() => {
        for (const details of document.querySelectorAll('details')) details.open = true;
        return {
          overflow: document.documentElement.scrollWidth - innerWidth,
          dead: [...document.links].filter(({ hash }) => !document.getElementById(decodeURIComponent(hash.slice(1))))
            .length,
        };
      });
      expect([seen, complaints]).toEqual([{ overflow: 0, dead: 0 }, []]);
      expect(await page.locator('#libraries h3').first().innerText()).toContain('<b>broken</b> 2.0.0');
      expect(await page.locator('.vectors td.failed').count()).toBe(2 * result.subjects[2].vectors.failed.length);
    }
  } finally {
    await browser.close();
  }
});
