import type { Pairing } from '../../core/result.ts';
import type { EncoderOutput } from '../../engine/streams/encoder-output.ts';
import type { Session } from '../pool/session.ts';
import type { CheckFailure } from '../triage/triage.ts';
import type { SubjectInfo } from '../worker/protocol.ts';

/** Where the encoders of a run leave their output for its decoders. */
export class Exchange {
  readonly encoded = new Map<string, EncoderOutput[]>();
  readonly #subjects: readonly SubjectInfo[];

  constructor(subjects: readonly SubjectInfo[]) {
    this.#subjects = subjects;
  }

  /** The subjects with the other role, in the same format, if `subject` has `role`. */
  partners(subject: SubjectInfo, role: 'decode' | 'encode'): SubjectInfo[] {
    const other = role === 'decode' ? 'encode' : 'decode';
    return subject.roles.includes(role)
      ? this.#subjects.filter(({ format, roles }) => format === subject.format && roles.includes(other))
      : [];
  }
}

/** One subject's row and column of the interoperability matrix. */
export class Interop {
  readonly pairings: Pairing[] = [];
  readonly #subject: SubjectInfo;
  readonly #exchange: Exchange;

  constructor(subject: SubjectInfo, exchange: Exchange) {
    this.#subject = subject;
    this.#exchange = exchange;
  }

  get ready(): boolean {
    return this.#exchange.partners(this.#subject, 'decode').every(({ name }) => this.#exchange.encoded.has(name));
  }

  /** Leaves its encoder's output. Without a session, or if the encoder dies, it has none to leave. */
  async offer(session: Session | undefined): Promise<void> {
    const wishes = this.#exchange.partners(this.#subject, 'encode').map(({ options }) => options);
    const outcome = wishes.length ? await session?.use('interop', 'encode', wishes) : undefined;
    this.#exchange.encoded.set(this.#subject.name, outcome && !outcome.death ? outcome.reply : []);
  }

  /** Has its decoder read each encoder's output. Returns what the decoder got wrong. */
  async read(session: Session | undefined): Promise<CheckFailure[]> {
    const { name: decoder, format, options } = this.#subject;
    const seen: CheckFailure[] = [];
    for (const { name: encoder } of session ? this.#exchange.partners(this.#subject, 'decode') : []) {
      const own = (each: EncoderOutput): number => Number(JSON.stringify(each.options) === JSON.stringify(options));
      const offered = (this.#exchange.encoded.get(encoder) ?? []).toSorted((a, b) => own(b) - own(a));
      const outcome = await session?.use('interop', 'decode', offered);
      const pair = { format, encoder, decoder, cases: outcome?.cases ?? 0 };
      if (outcome?.death) this.pairings.push({ ...pair, status: 'failed', blame: 'decoder' });
      else if (!outcome?.reply) this.pairings.push({ ...pair, status: 'unsupported' });
      else {
        const { sound, failures } = outcome.reply;
        const blame = !sound ? 'encoder' : failures.length ? 'decoder' : undefined;
        this.pairings.push({ ...pair, status: blame ? 'failed' : 'passed', blame });
        seen.push(...failures.map((failure) => ({ ...failure, check: 'properties' })));
      }
    }
    return seen;
  }
}
