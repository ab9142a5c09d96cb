import type { Session } from '../pool/session.ts';

/** Work on one subject that can be shared out. */
export interface Work {
  readonly stage: 'waiting' | 'probing' | 'searching' | 'triage' | 'parked' | 'done';
  /** It was parked to wait for other subjects, and can now go on. */
  readonly ready: boolean;
  /** How many of its units of work no job has taken yet. */
  readonly unclaimed: number;
  session(): Session;
  step(session: Session): Promise<void>;
}

/**
 * Does all the work in `jobs` sessions at a time. Starting a worker costs as much as thousands of cases, so a job keeps
 * to its subject, and joins in on another's only when no subject is left waiting.
 */
export async function schedule<W extends Work>(
  all: readonly W[],
  jobs: number,
  onStep: (work: W) => void,
): Promise<void> {
  let stepped = signal();
  let failed = false;
  const job = async (): Promise<void> => {
    let mine: { work: W; session: Session } | undefined;
    while (!failed) {
      const fullest = (): W | undefined =>
        all.filter((work) => work.unclaimed > 1).sort((a, b) => b.unclaimed - a.unclaimed)[0];
      const work = mine?.work.unclaimed
        ? mine.work
        : (all.find(({ stage }) => stage === 'waiting') ?? all.find(({ ready }) => ready) ?? fullest());
      if (work !== mine?.work) {
        mine?.session.close();
        mine = work && { work, session: work.session() };
      }
      if (!mine) {
        if (!all.some(({ stage }) => stage === 'probing')) return;
        await stepped.promise;
        continue;
      }
      try {
        await mine.work.step(mine.session);
        onStep(mine.work);
      } catch (error) {
        failed = true;
        throw error;
      } finally {
        stepped.resolve();
        stepped = signal();
      }
    }
  };
  await Promise.all(Array.from({ length: jobs }, job));
}

function signal(): { promise: Promise<void>; resolve(): void } {
  let resolve = (): void => {};
  const promise = new Promise<void>((done) => {
    resolve = done;
  });
  return { promise, resolve };
}
