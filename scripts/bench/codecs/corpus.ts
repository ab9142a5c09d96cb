import { closeSync, openSync, readSync, writeSync } from 'node:fs';

const CHUNK = 65_536;

/** Writes seeded ASCII log lines, which compress about as well as real ones. */
export function writeCorpus(file: string, bytes: number): void {
  let state = 1;
  const below = (bound: number): number => {
    state = (Math.imul(state, 1_103_515_245) + 12_345) >>> 0;
    return Math.floor((state / 2 ** 32) * bound);
  };
  const words = Array.from({ length: 4000 }, () =>
    Array.from({ length: 2 + below(8) }, () => 'etaoinshrdlcumwfgypb'[below(below(20) + 1)]).join(''),
  );
  const word = (): string => words[below(below(below(words.length) + 1) + 1)];
  const descriptor = openSync(file, 'w');
  for (let written = 0, time = 1_700_000_000_000; written < bytes; ) {
    let text = '';
    while (text.length < CHUNK) {
      time += below(900);
      text += `${time} ${['INFO', 'INFO', 'WARN'][below(3)]} /${word()}/${word()}?id=${below(1e5)} ${Array.from({ length: 3 + below(9) }, word).join(' ')}\n`;
    }
    written += writeSync(descriptor, Buffer.from(text.slice(0, bytes - written)));
  }
  closeSync(descriptor);
}

/** A file in fresh chunks of 64 KiB. */
export function* chunksOfFile(file: string): Iterable<Buffer> {
  const descriptor = openSync(file, 'r');
  for (;;) {
    const chunk = Buffer.allocUnsafe(CHUNK);
    const length = readSync(descriptor, chunk);
    if (length === 0) break;
    yield chunk.subarray(0, length);
  }
  closeSync(descriptor);
}
