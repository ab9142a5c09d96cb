import { groupBy } from '../core/group.ts';
import type { Drift, Finding, Result, SubjectResult } from '../core/result.ts';
import { disagreementAsText } from './disagreements/terminal.ts';
import { disagreementInWords } from './disagreements/wording.ts';
import { lines, type Markup, markup } from './markup.ts';
import { findingAsText } from './terminal-finding.ts';
import { driftInWords, isNew, mishapOf, notesOf } from './wording.ts';

interface TestCase {
  name: string;
  outcome?: { tag: 'failure' | 'error' | 'skipped'; message: string; type?: string; text?: string };
}

function failure(findings: readonly Finding[]): TestCase['outcome'] {
  const [{ kind, summary }] = findings;
  return {
    tag: 'failure',
    type: kind,
    message: summary,
    text: findings.map(findingAsText).join('\n\n'),
  };
}

function checkCase(subject: SubjectResult, name: string, findings: readonly Finding[]): TestCase {
  const status = subject.checks[name]?.status;
  const fresh = findings.filter(isNew);
  const own = fresh.filter(({ check }) => check === name);
  // A finding is listed under the first check that saw it, and the others that did point to it.
  if (own.length) return { name, outcome: failure(own) };
  if (status === 'failed' && fresh.length) return { name, outcome: failure(fresh.slice(0, 1)) };
  if (status === 'passed') return { name };
  const reasons = [...new Set(findings.flatMap(({ known }) => known ?? []))];
  const message =
    status === 'known'
      ? `known failure: ${reasons.join(' ')}`
      : status === 'unsupported'
        ? 'unsupported: no case suits the subject'
        : status === 'failed' && name === 'compare'
          ? 'see the disagreements'
          : ['not run', ...notesOf(subject)].join(': ');
  return { name, outcome: { tag: 'skipped', message } };
}

function driftCase(drift: readonly Drift[]): TestCase {
  const words = drift.map(driftInWords);
  return { name: 'baseline', outcome: { tag: 'failure', type: 'baseline', message: words[0], text: words.join('\n') } };
}

const tally = (cases: readonly TestCase[], tag: string): number =>
  cases.filter(({ outcome }) => outcome?.tag === tag).length;

function counts(cases: readonly TestCase[], seconds: number): Markup {
  return markup`tests="${cases.length}" failures="${tally(cases, 'failure')}" errors="${tally(cases, 'error')}" time="${seconds.toFixed(3)}"`;
}

function caseXml(suite: string, { name, outcome }: TestCase, seconds: number): Markup {
  const inner =
    outcome &&
    markup`<${outcome.tag} message="${outcome.message}"${outcome.type && markup` type="${outcome.type}"`}>
      ${lines(outcome.text?.split('\n') ?? [])}</${outcome.tag}>`;
  // Jenkins takes all before the last dot for a package, which would split a name such as `split2@4.2.0`.
  return markup`    <testcase classname="${suite.replaceAll('.', '_')}" name="${name}" time="${seconds.toFixed(3)}">${inner}</testcase>`;
}

/** A suite for each subject and a test for each check. It has a failure or an error exactly when the run did not pass. */
export function junitReport(result: Result): string {
  const findings = groupBy(result.findings, ({ subject }) => subject);
  const suites = new Map(
    result.subjects.map((subject) => {
      const own = findings.get(subject.name) ?? [];
      const names = new Set([...Object.keys(subject.checks), ...own.filter(isNew).map(({ check }) => check)]);
      return [
        subject.name,
        { seconds: subject.seconds, cases: [...names].map((name) => checkCase(subject, name, own)) },
      ];
    }),
  );
  const add = (suite: string, test: TestCase): void => {
    const { seconds = 0, cases = [] } = suites.get(suite) ?? {};
    suites.set(suite, { seconds, cases: [...cases, test] });
  };
  for (const [subject, drift] of groupBy(result.drift, (each) => each.subject)) add(subject, driftCase(drift));
  for (const disagreement of result.disagreements?.filter(isNew) ?? []) {
    const [message, text] = [disagreementInWords(disagreement), disagreementAsText(disagreement)];
    add('framecheck', { name: `disagreement ${disagreement.id}`, outcome: { tag: 'failure', message, text } });
  }
  const runError = mishapOf(result);
  if (runError) add('framecheck', { name: 'run', outcome: { tag: 'error', message: runError } });
  return lines([
    markup`<?xml version="1.0" encoding="UTF-8"?>`,
    markup`<testsuites name="framecheck" ${counts(
      [...suites.values()].flatMap(({ cases }) => cases),
      [...suites.values()].reduce((sum, { seconds }) => sum + seconds, 0),
    )}>`,
    ...[...suites].flatMap(([name, { seconds, cases }]) => [
      markup`  <testsuite name="${name}" ${counts(cases, seconds)} skipped="${tally(cases, 'skipped')}">`,
      // Checks are not timed apart, and GitLab adds up the times of the tests.
      ...cases.map((test) => caseXml(name, test, seconds / cases.length)),
      markup`  </testsuite>`,
    ]),
    markup`</testsuites>`,
    '',
  ]).source;
}
