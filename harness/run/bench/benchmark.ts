import { createHash } from 'node:crypto';
import { at, Problem, unknown } from '../../core/problem.ts';
import type { BudgetResult, Figure, Finding, Result, SubjectResult } from '../../core/result.ts';
import { errorOf } from '../early-end.ts';
import type { WorkerPool } from '../pool/worker-pool.ts';
import type { Budget } from '../settings/contract.ts';
import type { Settings } from '../settings/settings.ts';
import { subjectHeader } from '../supervisor/subject-result.ts';
import { conclude } from '../verdict.ts';
import type { SubjectInfo } from '../worker/protocol.ts';
import { BenchSubject } from './bench-subject.ts';
import { MEASURES } from './budget-schema.ts';
import { showBudgetResult } from './budget-text.ts';
import { agreed, judgeBudget, judgeExponent } from './budgets.ts';
import { figureOf, type Measurement, measureWorkload } from './measurement.ts';
import { selectWorkloads, WORKLOADS } from './names.ts';

export interface Plan {
  workloads: readonly string[];
  /** For each subject on each workload. */
  ms: number;
  onStep(text: string): void;
}

/** `place` says where the config has it, for error messages. */
type ConfiguredBudget = Budget & { place: string; workloads: readonly string[] };

/** When only some subjects are named on the command line, the budgets of the others do not apply. */
function budgetsFor(subjects: readonly SubjectInfo[], { budgets, everySubject }: Settings): ConfiguredBudget[] {
  const names = subjects.map(({ name }) => name);
  return budgets.flatMap((budget, index) => {
    const place = `budgets[${index}]`;
    return at(place, () => {
      const workloads = budget.workloads ? selectWorkloads(budget.workloads) : WORKLOADS;
      const [own, other] = [budget.subject, budget.against].map((name) => subjects[names.indexOf(name ?? '')]);
      if (!own && everySubject) throw unknown('subject', budget.subject, names);
      if (!own || own.absent !== undefined) return [];
      if (budget.against !== undefined && !other) throw unknown('subject', budget.against, names);
      if (other?.absent !== undefined) throw new Problem(`"${other.name}" cannot run here: ${other.absent}`);
      if (other && other.format !== own.format)
        throw new Problem(`"${own.name}" is of format ${own.format}, and "${other.name}" of ${other.format}`);
      return [{ ...budget, place, workloads }];
    });
  });
}

function findingOf(budgetResult: BudgetResult, options: Finding['options']): Finding {
  const { subject, workload, measure, against, limit } = budgetResult;
  const key = JSON.stringify([subject, workload, measure, against, limit]);
  return {
    id: createHash('sha256').update(key).digest('hex').slice(0, 8),
    subject,
    check: 'bench',
    kind: 'over-budget',
    summary: showBudgetResult(budgetResult),
    role: (['encode', 'buffer'] as const).find((role) => workload?.startsWith(role)) ?? 'decode',
    options,
    chunks: [],
    expected: [{ value: String(limit) }],
    actual: [{ value: String(budgetResult.value) }],
    wholePasses: false,
    reproducible: true,
  };
}

/** Measures subjects, a format at a time, and holds them to their budgets. */
export class Benchmark {
  readonly #benchSubjects: BenchSubject[];
  readonly #budgets: ConfiguredBudget[];
  readonly #settings: Settings;
  readonly #plan: Plan;
  readonly #figures: Figure[] = [];
  readonly #budgetResults: { budget: ConfiguredBudget; budgetResult: BudgetResult }[] = [];

  constructor(subjects: readonly SubjectInfo[], settings: Settings, pool: WorkerPool, plan: Plan) {
    this.#budgets = budgetsFor(subjects, settings);
    this.#benchSubjects = subjects.map((subject) => new BenchSubject(subject, pool, settings.limits));
    this.#settings = settings;
    this.#plan = plan;
  }

  async run(): Promise<Result> {
    const startedAt = new Date().toISOString();
    const present = this.#benchSubjects.filter(({ info }) => info.absent === undefined);
    let complete = false;
    let error: string | undefined;
    try {
      for (const format of new Set(present.map(({ info }) => info.format)))
        await this.#measure(present.filter(({ info }) => info.format === format));
      complete = true;
      for (const budget of this.#budgets) at(budget.place, () => this.#requireResults(budget));
      if (!this.#figures.length) throw new Problem(['nothing was measured', ...this.#reasons(present)].join('. '));
    } catch (thrown) {
      error = errorOf(thrown);
    }
    const budgets = this.#budgetResults.map(({ budgetResult }) => budgetResult);
    const findings = budgets
      .filter(({ status }) => status === 'over')
      .map((budgetResult) => findingOf(budgetResult, this.#named(budgetResult.subject)[0].info.options));
    const { seed, limits } = this.#settings;
    const subjects = this.#benchSubjects.map((benchSubject) => this.#resultOf(benchSubject, findings));
    const bench = { figures: this.#figures, budgets };
    return conclude({
      startedAt,
      error,
      complete,
      seed,
      checks: ['bench'],
      limits,
      subjects,
      findings,
      drift: [],
      bench,
    });
  }

  async #measure(group: readonly BenchSubject[]): Promise<void> {
    for (const benchSubject of group) await benchSubject.probe();
    const probed = group.filter(({ profile }) => profile);
    const measurements = new Map<string, Measurement>();
    for (const workload of this.#plan.workloads) {
      this.#plan.onStep(`${group[0].info.format}  ${workload}`);
      const measurement = await measureWorkload(probed, workload, this.#plan.ms);
      measurements.set(workload, measurement);
      for (const [name, entry] of measurement) this.#figures.push(figureOf(name, workload, entry));
    }
    for (const benchSubject of group) benchSubject.close();
    for (const budget of this.#budgets.filter(({ subject }) => probed.some(({ info }) => info.name === subject))) {
      for (const [workload, measurement] of measurements)
        if (budget.workloads.includes(workload)) await this.#judge(budget, workload, measurement);
      if (budget.exponent === undefined) continue;
      const [own] = this.#named(budget.subject);
      const exponent = await own.ask('growth', 'exponent', null);
      own.close();
      if (exponent)
        this.#budgetResults.push({ budget, budgetResult: judgeExponent(budget, budget.exponent, exponent) });
    }
  }

  async #judge(budget: ConfiguredBudget, workload: string, measurement: Measurement): Promise<void> {
    const series = judgeBudget(budget, workload, measurement).map((budgetResult) => [budgetResult]);
    const pair = this.#named(budget.subject, budget.against);
    while (!series.every(agreed)) {
      this.#plan.onStep(`${workload} again, for the budget of ${budget.subject}`);
      const again = judgeBudget(budget, workload, await measureWorkload(pair, workload, this.#plan.ms));
      for (const benchSubject of pair) benchSubject.close();
      if (again.length !== series.length) break;
      for (const [index, budgetResult] of again.entries()) series[index].push(budgetResult);
    }
    for (const budgetResult of series.map(agreed)) if (budgetResult) this.#budgetResults.push({ budget, budgetResult });
  }

  /** A budget that could not be judged must not pass for one that was kept. */
  #requireResults(budget: ConfiguredBudget): void {
    const pair = this.#named(budget.subject, budget.against);
    const selected = budget.workloads.filter((workload) => this.#plan.workloads.includes(workload));
    if (pair.some(({ unmeasured }) => selected.some((workload) => unmeasured.has(workload))))
      throw new Problem(['it cannot be judged', ...this.#reasons(pair)].join('. '));
    const narrowed = selected.length < budget.workloads.length;
    for (const measure of MEASURES) {
      if (budget[measure] === undefined || (narrowed && measure !== 'exponent')) continue;
      if (!this.#budgetResults.some((each) => each.budget === budget && each.budgetResult.measure === measure))
        throw new Problem(
          [`${measure}: it cannot be measured for "${budget.subject}"`, ...this.#reasons(pair)].join('. '),
        );
    }
  }

  #reasons(benchSubjects: readonly BenchSubject[]): string[] {
    return benchSubjects.flatMap(({ info, notes }) => [...notes].slice(0, 1).map((note) => `${info.name}: ${note}`));
  }

  #named(...names: (string | undefined)[]): BenchSubject[] {
    return this.#benchSubjects.filter(({ info }) => names.includes(info.name));
  }

  #resultOf({ info, profile, meter, notes, failed }: BenchSubject, findings: readonly Finding[]): SubjectResult {
    const { name } = info;
    const cases = this.#figures.filter(({ subject }) => subject === name).length;
    const bad = failed.size > 0 || findings.some(({ subject }) => subject === name);
    const status = bad ? 'failed' : cases ? 'passed' : profile ? 'unsupported' : 'not-run';
    return {
      ...subjectHeader(info, profile),
      status,
      cases,
      seconds: meter.seconds,
      checks: { bench: { status, cases, unsupported: 0 } },
      notes: [...notes],
    };
  }
}
