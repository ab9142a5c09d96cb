import { toBuffer } from '../../core/bytes.ts';

const MOST_LEARNT = 512;
const STAPLES = ['\n', '\r\n', '\0', ' ', 'a', '0', '-1', 'é', '€', '😀', '\ufeff'].map(toBuffer);

/** Byte strings to put into inputs: a few staples, which always stay, and those that were seen last. */
export class Dictionary {
  tokens: readonly Buffer[] = STAPLES;
  /** By their hex, the oldest first. */
  readonly #learnt = new Map<string, Buffer>();

  learn(tokens: Iterable<Buffer>): void {
    for (const token of tokens) {
      const key = token.toString('hex');
      this.#learnt.delete(key);
      if (token.length && !STAPLES.some((staple) => staple.equals(token))) this.#learnt.set(key, token);
    }
    for (const key of this.#learnt.keys()) if (this.#learnt.size > MOST_LEARNT) this.#learnt.delete(key);
    this.tokens = [...STAPLES, ...this.#learnt.values()];
  }
}
