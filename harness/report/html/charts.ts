import { groupBy } from '../../core/group.ts';
import type { BudgetResult, Figure, Result, Status, SubjectResult } from '../../core/result.ts';
import type { Curve } from '../../core/transcript.ts';
import { showBudgetResult, showNumber } from '../../run/bench/budget-text.ts';
import { type Markup, markup } from '../markup.ts';
import { titleOf } from '../wording.ts';
import { type Section, statusMark } from './parts.ts';

const BUDGET_STATUSES: Readonly<Record<BudgetResult['status'], Status>> = {
  within: 'passed',
  over: 'failed',
  inconclusive: 'not-run',
};
const CLOCKS: Readonly<Record<Figure['clock'], string>> = {
  cpu: '',
  own: ' (timed by itself)',
  pipe: ' (with the pipe)',
};

function bars(title: string, figures: readonly Figure[]): Markup {
  const sorted = figures.toSorted((a, b) => b.megabytesPerSecond - a.megabytesPerSecond);
  const most = Math.max(...figures.map(({ megabytesPerSecond, margin }) => megabytesPerSecond * (1 + margin))) || 1;
  const across = (rate: number): string => `${Math.max(0, (100 * rate) / most).toFixed(1)}%`;
  return markup`<figure class="card" data-group><figcaption>${title}</figcaption>${sorted.map(
    ({ subject, clock, megabytesPerSecond: rate, margin }) => markup`<div class="bar" data-subject="${subject}">
      <span>${subject}${CLOCKS[clock]}</span><span class="number">${showNumber(rate)} <small>±${(100 * margin).toFixed(0)}%</small></span>
      <svg aria-hidden="true" height="8"><rect width="${across(rate)}" height="8" rx="2"/><line x1="${across(rate * (1 - margin))}" x2="${across(rate * (1 + margin))}" y1="4" y2="4"/></svg>
    </div>`,
  )}</figure>`;
}

export function throughputSection({ bench, subjects }: Result): Section {
  const formats = new Map(subjects.map(({ name, format }) => [name, format]));
  const charts = groupBy(bench?.figures ?? [], ({ subject, workload }) => `${formats.get(subject)}, ${workload}`);
  return {
    id: 'throughput',
    title: 'Throughput',
    lead: 'MB of input a second, with the margin at 95% confidence. Subjects differ in API style and in the type of their frames.',
    blocks: [
      ...(bench?.budgets ?? []).map(
        (budgetResult) =>
          markup`<p data-subject="${budgetResult.subject}">${statusMark(BUDGET_STATUSES[budgetResult.status], budgetResult.status)} <b>${budgetResult.subject}</b> ${showBudgetResult(budgetResult)}</p>`,
      ),
      ...(charts.size
        ? [markup`<div class="cards">${[...charts].map(([title, figures]) => bars(title, figures))}</div>`]
        : []),
    ],
  };
}

const PLOT = { left: 44, right: 292, top: 8, bottom: 118 };
/** Powers of ten at the ends of each axis. All charts share them, so that slopes compare. */
const AXES = { bytes: [2.5, 7], cpuMs: [-1, 3.5], copied: [3, 10] } as const;
const TICKS = {
  bytes: { '1 kB': 1e3, '100 kB': 1e5, '10 MB': 1e7 },
  cpuMs: { '0.1 ms': 0.1, '10 ms': 10, '1 s': 1e3 },
  copied: { '1 k': 1e3, '1 M': 1e6, '1 G': 1e9 },
} as const;

function place(axis: keyof typeof AXES, value: number): number {
  const [least, most] = AXES[axis];
  const share = Math.min(1, Math.max(0, (Math.log10(value) - least) / (most - least)));
  const at =
    axis === 'bytes' ? PLOT.left + share * (PLOT.right - PLOT.left) : PLOT.bottom - share * (PLOT.bottom - PLOT.top);
  return Number(at.toFixed(1));
}

function plot(curves: readonly Curve[], by: 'cpuMs' | 'copied', label: string): Markup {
  const path = (points: Curve['points']): string =>
    points
      .map(([bytes, cpuMs, copied]) => `${place('bytes', bytes)},${place(by, by === 'cpuMs' ? cpuMs : copied)}`)
      .join(' ');
  return markup`<svg class="plot" viewBox="0 0 310 136" role="img" aria-label="${label}">
    ${Object.entries(TICKS[by]).map(([text, value]) => markup`<path d="M${PLOT.left} ${place(by, value)}H${PLOT.right}"/><text x="${PLOT.left - 5}" y="${place(by, value) + 3}" text-anchor="end">${text}</text>`)}
    ${Object.entries(TICKS.bytes).map(([text, value]) => markup`<text x="${place('bytes', value)}" y="132" text-anchor="middle">${text}</text>`)}
    <polyline class="linear" points="${path([
      [1e3, 0.1, 1e3],
      [1e7, 1e3, 1e7],
    ])}"/>
    ${curves.map(({ workload, points, steep }) => markup`<polyline class="${steep ? 'steep' : 'curve'}" points="${path(points)}"><title>${workload}</title></polyline>`)}
  </svg>`;
}

function growthCard(subject: SubjectResult): Markup {
  const curves = subject.growth ?? [];
  // Only a confirmed finding is stated. A steep curve that did not recur is drawn like any other.
  const confirmed = ['failed', 'known'].includes(subject.checks.growth?.status);
  const { steep, workload } = (confirmed && curves.find((curve) => curve.steep)) || {};
  const by = steep?.by ?? 'cpuMs';
  const what = {
    cpuMs: 'CPU time',
    copied: 'bytes copied',
    searched: 'bytes searched',
    shifted: 'array elements moved',
    steps: 'branches taken',
  }[by];
  const verdict = steep
    ? `${what}: n^${steep.exponent.toFixed(1)} on ${workload}`
    : `${what}: nothing superlinear found`;
  // Every count is drawn on the axis of the bytes copied.
  const column = ['searched', 'steps'].indexOf(by);
  const shown = curves.map(
    ({ points, counts, ...curve }): Curve => ({
      ...curve,
      steep: steep && curve.steep,
      points: points.map(([bytes, cpuMs, copied], index) => [bytes, cpuMs, counts?.[index]?.[column] ?? copied]),
    }),
  );
  return markup`<figure class="card" data-subject="${subject.name}">
    <figcaption>${titleOf(subject)}<small class="${steep && 'failed'}">${verdict}</small></figcaption>${plot(shown, by === 'cpuMs' ? by : 'copied', verdict)}
  </figure>`;
}

export function growthSection({ subjects }: Result): Section {
  const measured = subjects.filter(({ growth }) => growth?.length);
  const flagged = ({ checks }: SubjectResult): number => Number(checks.growth?.status !== 'passed');
  return {
    id: 'growth',
    title: 'Growth',
    lead: 'Cost against the size of the input, a line for each workload, on logarithmic scales. The dashed line has the slope of linear growth.',
    blocks: measured.length
      ? [
          markup`<div class="cards" data-group>${measured.toSorted((a, b) => flagged(b) - flagged(a)).map(growthCard)}</div>`,
        ]
      : [],
  };
}
