import { existsSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { hasSecondInstance } from '../../core/case.ts';
import { count } from '../../core/difference.ts';
import { filesAt } from '../../core/files.ts';
import { Problem } from '../../core/problem.ts';
import type { StoredCase } from '../../core/stored-case.ts';
import { sameCause } from '../../engine/causes/same-cause.ts';
import { caseIn } from '../../store/case-file.ts';
import { readFinding, type SavedFinding } from '../../store/finding-file.ts';
import { slugOf } from '../../store/slug.ts';
import type { Session } from '../pool/session.ts';
import type { Settings } from '../settings/settings.ts';
import type { Cause } from '../triage/cause.ts';
import { confirm, restore } from '../triage/confirm.ts';
import { explained } from '../triage/explain.ts';
import { causeOf } from '../triage/triage.ts';
import type { SubjectInfo } from '../worker/protocol.ts';

/** The `check` of the fuzzer's findings. */
export const FUZZ = 'fuzz';

/** No list of checks can name the fuzzer, so its findings always count. */
export function isSelected(check: string, { checks }: Pick<Settings, 'checks'>): boolean {
  return check === FUZZ || (checks as readonly string[]).includes(check);
}

interface Regression {
  file: string;
  saved: SavedFinding;
  /** The user asked for it. One that merely lies in the output folder may not stop a run. */
  named: boolean;
}

const JSON_FILE = /\.json$/i;

/** One subject's saved findings, to be run again. */
export class Regressions {
  readonly notes: string[] = [];
  /** The check of each one that has been run. */
  readonly ran: string[] = [];
  readonly #subject: SubjectInfo;
  readonly #all: Regression[] = [];

  constructor(subject: SubjectInfo) {
    this.#subject = subject;
  }

  add(regression: Regression): void {
    this.#all.push(regression);
  }

  /** Adds those that still fail to `causes`, unless their fault is there already. */
  async replay(session: Session, causes: Cause[]): Promise<void> {
    const text = (stored: StoredCase): string => JSON.stringify(caseIn(stored));
    const leftovers: string[] = [];
    for (const regression of this.#all) {
      const { saved } = regression;
      let same = causes.find(({ evidence }) => text(evidence.stored) === text(saved));
      if (!same) {
        const test = await this.#restore(session, regression);
        if (!test) continue;
        this.ran.push(saved.check);
        const seen = await confirm(session, test);
        if (hasSecondInstance(test)) session.close();
        if (!seen) continue;
        const evidence = await explained(session, seen);
        same = causeOf(causes, evidence) ?? causes.find((cause) => !cause.known && sameCause(evidence, cause.evidence));
        if (!same || hasSecondInstance(test)) session.close();
        // What this process ran before depends on the number of jobs, so a new fault has to show in a clean one.
        if (!same && (await confirm(session, test))) {
          causes.push({ evidence, checks: [saved.check], reproducible: true });
          if (!regression.named) leftovers.push(regression.file);
        }
        if (hasSecondInstance(test)) session.close();
      }
      if (same && !same.checks.includes(saved.check)) same.checks.push(saved.check);
    }
    if (leftovers.length)
      this.notes.push(
        `${count(leftovers.length, 'finding')} came only from replaying what an earlier run or campaign saved in ${dirname(leftovers[0])}. To run without those, delete that folder or name another --out.`,
      );
  }

  async #restore(session: Session, { file, saved, named }: Regression): ReturnType<typeof restore> {
    const { name, format } = this.#subject;
    try {
      if (saved.format !== format)
        throw new Problem(`${file}: the finding is of format ${saved.format}, and "${name}" of ${format}`);
      const test = await restore(session, saved, file);
      if (!test) throw new Problem(`${file}: "${name}" does not support its role, options or operations`);
      return test;
    } catch (error) {
      if (named || !(error instanceof Problem)) throw error;
      this.notes.push(`Not replayed: ${error.message}`);
      return undefined;
    }
  }
}

/** The regressions of each subject, in the order of `subjects`. */
export function regressionsFor(subjects: readonly SubjectInfo[], settings: Settings): Regressions[] {
  const all = subjects.map((subject) => new Regressions(subject));
  const seen = new Set<string>();
  const take = (file: string, named: boolean): void => {
    if (seen.has(resolve(file))) return;
    seen.add(resolve(file));
    const saved = readFinding(file);
    // A leftover copy of a vector's result would outlive a correction of that vector.
    const copied = !named && saved.pinned && saved.check !== FUZZ;
    if (isSelected(saved.check, settings) && !copied)
      all[subjects.findIndex(({ name }) => name === saved.subject)]?.add({ file, saved, named });
  };
  const leniently = (path: string, work: () => void): void => {
    try {
      work();
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      const owner = subjects.findLastIndex(({ name }) => basename(path).startsWith(`${slugOf(name)}-`));
      all[Math.max(0, owner)]?.notes.push(`Not replayed: ${error.message}`);
    }
  };
  for (const path of settings.regressions) for (const file of filesAt(path, JSON_FILE)) take(file, true);
  const folder = join(settings.out, 'findings');
  if (existsSync(folder))
    leniently(folder, () => {
      for (const file of filesAt(folder, JSON_FILE)) leniently(file, () => take(file, false));
    });
  return all;
}
