// Decoders of a byte of length that counts itself, so that 00 is corrupt. Each does something else after one.
import type { Subject } from 'framecheck';

const WAYS = [
  'skips-header',
  'skips-two',
  'drops-all-held',
  'falls-silent',
  'keeps-refusing',
  'counts-drops',
  'refuses-another-length',
  'keeps-length',
  'keeps-header',
] as const;
type Way = (typeof WAYS)[number];

const GIVE_NO_MORE: Way[] = ['falls-silent', 'keeps-refusing', 'counts-drops', 'refuses-another-length'];

interface Context {
  emit(frame: Uint8Array): void;
  fail(error: Error): void;
}

function decoder(way: Way, { emit, fail }: Context): { write(chunk: Buffer): void } {
  let held = Buffer.alloc(0);
  let failed = false;
  const refuse = (figure = 0): void => fail(new Error(`a length of ${figure}`));
  return {
    write(chunk) {
      if (failed && way === 'keeps-refusing') refuse();
      if (failed && way === 'refuses-another-length') refuse(1);
      held = Buffer.concat([held, chunk]);
      if (failed && way === 'counts-drops') refuse(held.length);
      while (held.length && !(failed && GIVE_NO_MORE.includes(way))) {
        const length = failed && way === 'keeps-length' ? 0 : held[0];
        if (length > held.length) return;
        if (length) emit(held.subarray(failed && way === 'keeps-header' ? 0 : 1, length));
        else refuse();
        failed ||= !length;
        held = held.subarray(length || (way === 'drops-all-held' ? held.length : way === 'skips-two' ? 2 : 1));
      }
    },
  };
}

export default WAYS.map(
  (way): Subject => ({
    name: way,
    format: 'length-field',
    options: { lengthFieldLength: 1, lengthAdjustment: -1 },
    traits: { afterError: 'resume' },
    decoder: (_, context) => decoder(way, context),
  }),
);
