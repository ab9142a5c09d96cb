import MarkdownIt from 'markdown-it';
import picocolors from 'picocolors';
import { SaxesParser } from 'saxes';
import { describe, expect, test } from 'vitest';
import { badgesOf } from './badge.ts';
import { findingOf, HOSTILE, largeResult, mixedResult, resultFullOf, resultOf, subjectOf } from './fixtures/results.ts';
import { annotationsOf } from './github.ts';
import { findingSection } from './html/findings.ts';
import { junitReport } from './junit.ts';
import { markdownReport } from './markdown.ts';
import { showPair } from './show-bytes.ts';
import { terminalReport } from './terminal.ts';
import { benchReport } from './terminal-bench.ts';
import { findingAsText } from './terminal-finding.ts';

const paint = picocolors.createColors(false);

/** The elements of a document in order. A strict parser throws on one that is not well-formed. */
function elementsOf(xml) {
  const elements = [];
  const parser = new SaxesParser();
  parser.on('opentag', ({ name, attributes }) => elements.push({ tag: name, text: '', ...attributes }));
  parser.on('text', (text) => {
    if (elements.length) elements.at(-1).text += text;
  });
  parser.write(xml).close();
  return elements;
}

const rendered = (result) => new MarkdownIt({ html: true, linkify: true }).render(markdownReport(result));
const tagsOf = (html) => html.match(/<\/?\w+/g);

describe('JUnit', () => {
  test('has a test for each check, and fails only the new finding', () => {
    const elements = elementsOf(junitReport(mixedResult()));
    expect(elements[0]).toMatchObject({ tests: '5', failures: '1', errors: '0' });
    const failure = elements.findIndex(({ tag }) => tag === 'failure');
    expect(elements[failure - 1]).toMatchObject({ classname: 'cuts-crlf', name: 'segmentation' });
    expect(elements[failure].text).toContain('61 0d ¦ 0a');
    expect(elements.filter(({ tag }) => tag === 'skipped').map(({ message }) => message)).toEqual([
      'known failure: Upstream knows.',
      expect.stringContaining('unsupported'),
      expect.stringContaining('it needs java'),
    ]);
  });

  test('keeps to what Jenkins and GitLab read', () => {
    const [root, suite, ...rest] = elementsOf(
      junitReport(resultOf({ subjects: [subjectOf('a@1.2', { seconds: 3 })] })),
    );
    expect(root).not.toHaveProperty('skipped');
    expect(root.time).toBe('3.000');
    expect(suite).toMatchObject({ name: 'a@1.2', skipped: '0', time: '3.000' });
    const cases = rest.filter(({ tag }) => tag === 'testcase');
    expect(cases[0].classname).toBe('a@1_2');
    expect(cases.reduce((sum, { time }) => sum + Number(time), 0)).toBeCloseTo(3);
  });

  const subjects = [subjectOf('a')];
  test.each([
    ['a pass', {}, 0],
    ['a known finding', { findings: [findingOf('a', 'aa', { known: 'Yes.' })] }, 0],
    ['a finding of the fuzzer', { findings: [findingOf('a', 'aa', { check: 'fuzz' })] }, 1],
    ['a stale entry', { drift: [{ type: 'stale', subject: 'gone', kind: 'hang', reason: 'x', entry: 0 }] }, 1],
    ['an error', { error: 'no subjects' }, 1],
    ['an interrupt', { complete: false }, 1],
  ])('agrees with the verdict on %s', (_, fields, bad) => {
    const [{ failures, errors }] = elementsOf(junitReport(resultOf({ subjects, ...fields })));
    expect(Number(failures) + Number(errors)).toBe(bad);
  });
});

describe('Markdown', () => {
  test('gives the verdict, the case, each status and the reason of a known failure', () => {
    const html = rendered(mixedResult());
    for (const part of ['<h1>framecheck: FAIL', '61 0d ¦ 0a', 'right 1.2.3', 'Upstream knows.', 'seed 7'])
      expect(html).toContain(part);
    for (const cell of ['✓ pass', '✗ FAIL', '◆ known', '– n/a', '○ not run'])
      expect(html).toContain(`<td>${cell}</td>`);
  });

  test('fits a comment on a pull request, and says what it left out', () => {
    const text = markdownReport(largeResult(2000, 5000));
    expect(text.length).toBeLessThan(65_536);
    expect(text).toContain('And 4,900 more findings');
    expect(text).toMatch(/more lines did not fit/);
  });
});

test('GitHub gets an annotation for a new finding, and none for a known one', () => {
  expect(annotationsOf(mixedResult())).toMatch(
    /^::error file=subject.mjs,title=cuts-crlf%3A wrong-output::.*61 0d ¦ 0a.*\n$/,
  );
  expect(annotationsOf(largeResult(1, 60)).trimEnd().split('\n')).toHaveLength(10);
});

describe('a finding with lines', () => {
  const at = [
    { file: 'node_modules/x/a.js', line: 3 },
    { file: 'src/b.js', line: 7 },
  ];
  const snippets = [
    { firstLine: 2, lines: ['  before', '  <b>\x1b[2J', '  after'] },
    { firstLine: 7, lines: ['other'] },
  ];
  const finding = findingOf('cuts-crlf', 'aa', { at, snippets, valid: false });
  const result = { ...mixedResult(), findings: [finding] };

  test('is annotated on the first that is in the workspace, by its path from there', () => {
    expect(annotationsOf(result, '..')).toMatch(/^::error file=[^/,]+\/src\/b.js,line=7,title=/);
  });

  test('shows its source as text, and whether its input is valid', () => {
    expect(findingAsText(finding)).toMatch(
      /input +not valid\n +at +node_modules\/x\/a.js:3\n +2 \| before\n +> 3 \| <b>\\x1b\[2J/,
    );
    expect(String(findingSection(result).blocks[0].source)).toContain('3 | &lt;b&gt;');
  });
});

test.each([
  [{ value: `[${'1, '.repeat(200)}2]` }, { value: `[${'1, '.repeat(200)}3]` }, /2\]$/, /3\]$/],
  [
    { frame: `${'616263'.repeat(9)}${'78797a31'.repeat(2)}3031323334353637383930` },
    { frame: `${'616263'.repeat(9)}${'78797a32'.repeat(2)}3031323334353637383930` },
    /xyz1/,
    /xyz2/,
  ],
  [{ frame: '3937' }, { value: '"97"' }, /text or bytes/, /^"97"$/],
  [{ value: '"97"' }, { value: '97' }, /^"97"$/, /^97$/],
])('what differs between two events can be seen: %#', (expected, actual, left, right) => {
  expect(showPair(expected, actual)).toEqual([expect.stringMatching(left), expect.stringMatching(right)]);
});

test('each subject has a badge that says its status in words', () => {
  const labels = Object.values(badgesOf(mixedResult())).map((svg) => elementsOf(svg)[0]['aria-label']);
  expect(labels).toEqual([
    'right: passing',
    'cuts-crlf: 1 finding',
    'old: 1 known fault',
    'odd: unsupported',
    'away: not run',
  ]);
});

test('badges of subjects whose names are alike, or are paths, get files of their own in the folder', () => {
  const names = ['a/b', 'a b', 'A-b', 'a-b', '../../a', '..', ''];
  const files = Object.keys(badgesOf(resultOf({ subjects: names.map((name) => subjectOf(name)) })));
  expect(new Set(files.map((file) => file.toLowerCase())).size).toBe(names.length);
  for (const file of files) expect(file).toMatch(/^badges\/\w[\w.@-]*\.svg$/);
});

describe.each([
  HOSTILE,
  ...HOSTILE.split(/\n| (?=\]\]|\W\[2J)/),
  '- a',
  '1. a',
  '    a',
  '---',
  '> a',
  'www.example.com',
  'a\\',
])('the text %j stays text', (text) => {
  const [hostile, tame] = [resultFullOf(text), resultFullOf('tame')];

  test('in JUnit and badges', () => {
    const tags = (result) =>
      [junitReport(result), ...Object.values(badgesOf(result))].flatMap(elementsOf).map(({ tag }) => tag);
    expect(tags(hostile)).toEqual(tags(tame));
  });

  test('in Markdown', () => {
    expect(tagsOf(rendered(hostile))).toEqual(tagsOf(rendered(tame)));
    expect(rendered(hostile)).not.toMatch(/@team|#12/);
  });

  test('in the terminal', () => {
    for (const output of [terminalReport(hostile, paint, ''), benchReport(hostile, paint)]) {
      expect(output.replaceAll('\n', '')).not.toMatch(/[\p{Cc}\p{Cf}\p{Cs}]/u);
      expect(output).not.toMatch(/^\s*::|##\[/m);
    }
  });

  test('in annotations', () => {
    const lines = annotationsOf(hostile).trimEnd().split('\n');
    expect(lines).toHaveLength(4);
    for (const line of lines) expect(line).toMatch(/^::error file=[^:,]*,title=[^:,]*::\P{Cc}*$/u);
  });
});
