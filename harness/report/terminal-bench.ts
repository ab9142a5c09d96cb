import type { Colors } from 'picocolors/types.js';
import { count } from '../core/difference.ts';
import { groupBy } from '../core/group.ts';
import type { Figure, Result } from '../core/result.ts';
import { showBudgetResult, showNumber } from '../run/bench/budget-text.ts';
import { plain } from './plain-text.ts';
import { showComparison } from './terminal.ts';
import { table } from './terminal-table.ts';

const TITLES = ['MB/s', 'frames/s', 'margin', 'p50 ms', 'p99 ms', 'copies', 'peak MiB', 'compression'];
const CLOCKS: Record<Figure['clock'], string> = { cpu: '', own: 'timed by itself', pipe: 'the pipe is included' };

function row(figure: Figure): string[] {
  const { latencyMs, copies, peakMiB, compression } = figure;
  return [
    `  ${plain(figure.subject)}`,
    showNumber(figure.megabytesPerSecond),
    showNumber(figure.framesPerSecond),
    `±${(100 * figure.margin).toFixed(0)}%`,
    showNumber(latencyMs.p50),
    showNumber(latencyMs.p99),
    ...[copies, peakMiB, compression].map((value) => value?.toFixed(2) ?? '-'),
    CLOCKS[figure.clock],
  ];
}

export function benchReport(result: Result, paint: Colors): string {
  const { bench, subjects, verdict, findings } = result;
  const { figures = [], budgets = [] } = bench ?? {};
  const formats = new Map(subjects.map(({ name, format }) => [name, format]));
  const rows = [...groupBy(figures, ({ subject, workload }) => `${formats.get(subject)} ${workload}`)].flatMap(
    ([title, group]): Parameters<typeof table>[0] => [
      [[plain(title), paint.bold], ...TITLES.map((text): [string, Colors['dim']] => [text, paint.dim])],
      ...group.toSorted((a, b) => b.megabytesPerSecond - a.megabytesPerSecond).map(row),
    ],
  );
  const words: Record<string, [string, Colors['red']]> = {
    within: ['within', paint.green],
    over: ['over-budget', paint.red],
    inconclusive: ['inconclusive', paint.yellow],
  };
  const unsure = budgets.filter(({ status }) => status === 'inconclusive').length;
  const summary = [
    count(findings.length, 'finding'),
    unsure && `${unsure} inconclusive`,
    count(subjects.length, 'subject'),
    count(figures.length, 'figure'),
  ];
  return `${[
    table(rows),
    table(
      budgets.map((budgetResult) => [
        words[budgetResult.status],
        plain(budgetResult.subject),
        plain(showBudgetResult(budgetResult)),
      ]),
    ),
    subjects.flatMap(({ name, notes }) => notes.map((note) => `note: ${plain(name)}: ${plain(note)}`)).join('\n'),
    showComparison(result, paint),
    `${paint.bold((verdict === 'pass' ? paint.green : paint.red)(verdict.toUpperCase()))}  ${summary.filter(Boolean).join(', ')}`,
  ]
    .filter(Boolean)
    .join('\n\n')}\n`;
}
