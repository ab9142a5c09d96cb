import { expect, it } from 'vitest';
import { Sandbox } from '../../cli/fixtures/sandbox.ts';

const SUBJECTS = String.raw`
import { Transform } from 'node:stream';
const samples = ['ab\ncd\n'];
const stream = (name, drops, readableObjectMode) => ({ name, samples, decoder() {
  let rest = '';
  return new Transform({ readableObjectMode, transform(chunk, _, done) {
    const lines = (rest + chunk.toString('latin1')).split('\n');
    rest = lines.pop();
    for (const line of lines) if (!this.push(line + '.') && drops && this.isPaused()) break;
    done();
  } });
} });
const push = (name, traits, flaw) => ({ name, samples, traits, decoder(_, { emit }) {
  let [held, paused, busy] = ['', false, false];
  const drain = () => {
    if (busy) return;
    busy = true;
    try {
      for (let end; !paused && (end = held.indexOf('\n')) >= 0; ) {
        const line = held.slice(0, end);
        if (flaw !== 'repeats') held = held.slice(end + 1);
        emit(line);
        if (flaw === 'repeats') held = held.slice(end + 1);
      }
      busy = false;
    } finally {
      if (flaw !== 'sticks') busy = false;
    }
  };
  return { write(chunk) { held += chunk.toString('latin1'); drain(); }, end: drain,
    pause() { paused = true; }, resume() { paused = false; if (flaw !== 'sleeps') drain(); } };
} });
async function* lines(chunks) {
  let rest = '';
  for await (const chunk of chunks) {
    const all = (rest + chunk.toString('latin1')).split('\n');
    rest = all.pop();
    yield* all;
  }
}
const web = (name, drops) => ({ name, samples, decoder() {
  let rest = '';
  return new TransformStream({ transform(chunk, out) {
    const all = (rest + chunk.toString('latin1')).split('\n');
    rest = all.pop();
    for (const line of all) out.enqueue(line);
  } });
} });
const promised = { afterHandlerError: 'resume' };
export default [
  stream('right objects', false, true), stream('right bytes', false, false), web('right web'),
  { name: 'right iterable', samples, decoder: () => lines }, push('right push', promised), push('right by its dialect', {}, 'sticks'),
  stream('drops objects', true, true), stream('drops bytes', true, false), push('sleeps', {}, 'sleeps'),
  push('sticks', promised, 'sticks'), push('repeats', promised, 'repeats'),
];`;

it('finds frames that a pause or a throw loses, repeats or holds back, and no fault in right decoders', async () => {
  const { result } = await new Sandbox({ 's.mjs': SUBJECTS }).run(
    'run',
    's.mjs',
    '--checks',
    'segmentation',
    '--effort',
    '0.01',
  );
  expect(result.findings.map(({ subject, kind, consumer }) => [subject, kind, consumer?.does])).toEqual([
    ['drops objects', 'wrong-output', 'pause'],
    ['drops bytes', 'wrong-output', 'pause'],
    ['sleeps', 'late-frame', 'pause'],
    ['sticks', 'wrong-output', 'throw'],
    ['repeats', 'wrong-output', 'throw'],
  ]);
});
