import { Transform } from 'node:stream';
import { expect, test } from 'vitest';
import { countCopies } from '../../coverage/built-ins.ts';
import { executorOf, shown, trial } from './fixtures/drive.ts';

/** Runs a push decoder whose `write` gets the context too. */
const DELIVERIES = {
  end: { ending: 'close' },
  abort: { ending: 'abort' },
  soak: { ending: 'endless' },
  reuse: { buffers: 'reused' },
  extend: { buffers: 'extended' },
};

function audited(audit, write, fields = {}, chunks = ['a', 'b'], options = {}) {
  const decoder = (_options, context) => ({ write: (chunk) => write(chunk, context) });
  return executorOf({ decoder, ...fields }, { sync: true }).run(
    trial(chunks, { ...DELIVERIES[audit], options }),
    'quick',
  );
}
const BUFFERS = { chunks: 'ByteBuf' };

test.each([
  ['end', 'unpooled'],
  ['end', 'pooled'],
  ['abort', 'unpooled'],
])('a decoder that hands its buffers on passes the %s audit, %s', async (audit, allocator) => {
  const transcript = await audited(audit, (chunk, { emit }) => emit(chunk), { ...BUFFERS, allocator });
  expect([shown(transcript), transcript.fault]).toEqual([['a@0', 'b@1'], undefined]);
});

test('a leak is counted, and says where the buffer came from', async () => {
  const { fault } = await audited('end', () => {}, BUFFERS);
  expect(fault).toMatchObject({ kind: 'leak', summary: 'never released 2 buffers' });
  expect(fault.stacks.allocated).not.toEqual([]);
});

test('a buffer that is released from a timer has not leaked', async () => {
  expect((await audited('end', (chunk) => void setTimeout(() => chunk.release(), 5), BUFFERS)).fault).toBeUndefined();
});

test.each([
  ['a second release', (chunk) => [chunk.release(), chunk.release()], 'over-release'],
  ['a read after the release', (chunk) => [chunk.release(), chunk.readByte()], 'use-after-release'],
  ['the release of an emitted frame', (chunk, { emit }) => [emit(chunk), chunk.release()], 'over-release'],
  ['emitting a dead buffer', (chunk, { emit }) => [chunk.release(), emit(chunk)], 'use-after-release'],
])('%s is found even if its error is swallowed', async (_what, misuse, kind) => {
  const write = (chunk, context) => {
    try {
      misuse(chunk, context);
    } catch {}
  };
  expect((await audited('end', write, BUFFERS)).fault).toMatchObject({ kind });
});

test('a misuse outside an audit gets its stacks too', async () => {
  const { fault } = await audited(undefined, (chunk) => [chunk.release(), chunk.release()], BUFFERS);
  expect(fault).toMatchObject({ kind: 'over-release', stacks: { misused: expect.any(Array) } });
});

test('chunks that a destroyed stream never showed the subject are not its leak', async () => {
  const decoder = () => new Transform({ objectMode: true, transform: (chunk) => void chunk.release() });
  const { fault } = await executorOf({ decoder, ...BUFFERS }).run(trial(['a', 'b'], { ending: 'abort' }), 'quick');
  expect(fault).toBeUndefined();
});

test('reusing the memory of an emitted frame is a fault', async () => {
  const scratch = Buffer.alloc(1);
  const { fault } = await audited('end', (chunk, { emit }) => emit(scratch.fill(chunk)));
  expect(fault).toMatchObject({ kind: 'wrong-output', site: 'changed-frame' });
});

test('writing to a chunk is a fault', async () => {
  expect((await audited('end', (chunk) => chunk.fill(0))).fault).toMatchObject({ site: 'changed-input' });
});

test('under reuse, a chunk that was kept without a copy is overwritten', async () => {
  let kept: Buffer;
  const write = (chunk, { emit }) => {
    if (kept) emit(kept.toString('hex'));
    kept = chunk;
  };
  const transcript = await audited('reuse', write);
  expect([shown(transcript), transcript.fault]).toEqual([['ee@1'], undefined]);
});

test.each([
  ['keeps nothing', { keeps: false, emits: true }, {}, undefined],
  ['keeps its finished frames', { keeps: true, emits: true }, {}, 'finished-frames'],
  ['keeps an unfinished frame, with no limit', { keeps: true, emits: false }, {}, undefined],
  ['keeps a frame past its limit', { keeps: true, emits: false }, { maxLength: 8 }, 'endless-frame'],
])('a soak judges a decoder that %s', async (_what, { keeps, emits }, options, site) => {
  const kept = [];
  const write = (chunk, { emit }) => [keeps && kept.push(chunk), emits && emit('a')];
  const { fault } = await audited('soak', write, { options }, ['a'.repeat(2 ** 16)], options);
  expect(fault?.site).toBe(site);
});

test('the bytes that built-ins copy are counted, and the built-ins are put back', async () => {
  const { set } = Uint8Array.prototype;
  const bytes = new Uint8Array(10);
  const copied = await countCopies(async () => [
    bytes.slice(0, 3),
    bytes.set(new Uint8Array(4)),
    bytes.copyWithin(0, 8),
  ]);
  expect([copied, Uint8Array.prototype.set]).toEqual([9, set]);
});
