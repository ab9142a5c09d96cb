import type { Evidence } from '../../core/failure.ts';
import type { FileReach } from '../../core/reach.ts';
import { reachSoFar } from '../../coverage/reach.ts';
import { StreamSuite } from '../../engine/streams/suite.ts';
import type { Suite } from '../../engine/suite.ts';
import { storeCase } from '../../store/case-file.ts';
import type { Opening, StoredEvidence } from './protocol.ts';

/** The subject that a worker has open, as its requests and tools see it. */
export class OpenSubject {
  readonly suite: Suite;
  readonly opening: Opening;
  /** Where a request that can be resumed notes how far it has come. */
  readonly journal: { step: number };
  /** Set once the process is unfit for another subject, as when instances were seen to disturb each other. */
  dirty = false;

  constructor(suite: Suite, opening: Opening, journal: { step: number }) {
    this.suite = suite;
    this.opening = opening;
    this.journal = journal;
  }

  /** The suite, unless the subject is a buffer. */
  get streams(): StreamSuite | undefined {
    return this.suite instanceof StreamSuite ? this.suite : undefined;
  }

  /** What the cases so far have run of the subject's code. */
  get reached(): FileReach[] {
    return reachSoFar(this.opening.subject.file, this.opening.changed);
  }

  stored(evidence: Evidence): StoredEvidence {
    return { ...evidence, stored: storeCase(evidence.test, this.suite.format) };
  }

  /** Does `work` again whenever frames came too late to be compared, since cases wait longer from then on. */
  async settled<T>(work: (spoilt: () => boolean) => Promise<T>): Promise<T> {
    for (;;) {
      const { lateness } = this.suite;
      const spoilt = (): boolean => this.suite.lateness !== lateness;
      const done = await work(spoilt);
      if (!spoilt()) return done;
    }
  }
}
