import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { onDisk } from '../core/files.ts';
import { at, Problem } from '../core/problem.ts';
import { javaTest } from '../report/programs/java-test.ts';
import { javaScriptTest } from '../report/programs/javascript-test.ts';
import { pythonTest } from '../report/programs/python-test.ts';
import type { WorkerPool } from '../run/pool/worker-pool.ts';
import { demandOf } from '../run/replay/demand.ts';
import type { Limits, SubjectInfo } from '../run/worker/protocol.ts';
import type { SavedFinding } from '../store/finding-file.ts';

/** Writes the finding in `file` as a test in `target`, which must be new. */
export async function writeTest(
  target: string,
  file: string,
  saved: SavedFinding,
  subject: SubjectInfo,
  limits: Limits,
  pool: WorkerPool,
): Promise<void> {
  if (existsSync(target))
    throw new Problem(`--write-test: ${target} is there already. Delete it, or choose another name.`);
  const refuse = (error: unknown): never => {
    if (!(error instanceof Problem)) throw error;
    throw new Problem(
      `${file}: no test can be written: ${error.message}. Keep the file, and name it with --regressions.`,
    );
  };
  const demand = await demandOf(file, saved, subject, limits, pool).catch(refuse);
  const { jvm } = subject;
  const { python } = demand;
  const endings = jvm ? ['.java'] : python ? ['.py'] : ['.mjs', '.js', '.cjs', '.ts', '.mts'];
  if (!endings.some((ending) => target.endsWith(ending)))
    throw new Problem(`--write-test: for this subject, the file's name must end in ${endings.join(' or ')}`);
  if ((jvm || python) && (saved.twin || saved.audit === 'reuse'))
    refuse(new Problem('its delivery is written only for JavaScript'));
  const title = `${saved.subject} is free of this fault: ${saved.summary ?? saved.kind}`;
  const plan = { ...demand, stored: saved, title, file: resolve(target) };
  at(`--write-test: ${target}`, () => {
    const text = jvm
      ? javaTest(plan, jvm)
      : python
        ? pythonTest(plan, python)
        : javaScriptTest(plan, resolve(subject.file), subject.declaredName ?? subject.name);
    onDisk('written', () => {
      mkdirSync(dirname(target), { recursive: true });
      writeFileSync(target, text, { flag: 'wx' });
    });
  });
}
