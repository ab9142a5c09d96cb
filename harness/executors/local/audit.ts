import type { ByteBuf } from '../../../impls/reference/buffer/byte-buf.ts';
import type { TrackingAllocator } from '../../../impls/reference/buffer/tracking-allocator.ts';
import type { Delivery } from '../../core/case.ts';
import { countsBuffers } from '../../core/case.ts';
import { count, describeDifference } from '../../core/difference.ts';
import { misuseKind } from '../../core/thrown.ts';
import type { Fault, Kind } from '../../core/transcript.ts';
import { stackOf } from '../../coverage/stacks.ts';

interface Held<T> {
  thing: T;
  /** Its bytes when it changed hands. */
  was: Buffer;
}

/** A fault about one buffer. It has stacks if the allocator was tracing. */
function about(alloc: TrackingAllocator, buffer: ByteBuf, kind: Kind, summary: string, misuse?: Error): Fault {
  const { allocated, lastAccess } = alloc.history(buffer) ?? {};
  if (!allocated) return { kind, summary };
  const origin = stackOf(allocated);
  const stacks = {
    allocated: origin.length ? origin : ['by the harness, as a chunk of input'],
    lastAccess: stackOf(lastAccess),
    misused: misuse && stackOf(misuse),
  };
  return { kind, summary, stacks };
}

/** The first use or release of a dead buffer, even one whose error the subject swallowed. */
export function misuseIn(alloc: TrackingAllocator): Fault | undefined {
  const [first] = alloc.misuses();
  if (!first) return undefined;
  const kind = misuseKind(first.error);
  const summary = kind === 'over-release' ? 'released a buffer once too often' : 'used a buffer after its last release';
  return about(alloc, first.buffer, kind, summary, first.error);
}

/** Watches what passes between the harness and one instance of a subject, and settles accounts at the end. */
export class Auditor {
  readonly #delivery: Delivery;
  readonly #alloc: TrackingAllocator;
  readonly #chunks: Held<Buffer>[] = [];
  readonly #frames: Held<Uint8Array>[] = [];
  readonly #buffers: Held<ByteBuf>[] = [];
  readonly #lent = new Map<ByteBuf, Error | undefined>();

  constructor(delivery: Delivery, alloc: TrackingAllocator) {
    this.#delivery = delivery;
    this.#alloc = alloc;
  }

  /** A chunk is going to the subject. All of the memory behind it is watched. */
  lend(chunk: Buffer): void {
    if (this.#delivery.ending === 'endless') return;
    const thing = Buffer.from(chunk.buffer);
    this.#chunks.push({ thing, was: Buffer.from(thing) });
  }

  /** A buffer is going into a stream, which may discard it unread. */
  queue(buffer: ByteBuf): void {
    if (this.#delivery.ending !== 'endless') this.#lent.set(buffer, this.#alloc.history(buffer)?.lastAccess);
  }

  /** The subject has taken the chunks so far. */
  taken(): void {
    if (this.#delivery.buffers === 'reused') for (const { thing } of this.#chunks.splice(0)) thing.fill(0xee);
  }

  holdBytes(thing: Uint8Array, was: Buffer): void {
    // Where chunks are reused, a frame that is a view of its chunk rightly goes with it.
    if (countsBuffers(this.#delivery)) this.#frames.push({ thing, was });
  }

  /** Whether it keeps the buffer until the end. Counts steer what a decoder does, so `abort` lets go at once. */
  holdBuffer(thing: ByteBuf, was: Buffer): boolean {
    const keeps = this.#delivery.ending === 'close';
    if (keeps) this.#buffers.push({ thing, was });
    return keeps;
  }

  /** Lets go of the frames. Returns what is wrong so far, leaks aside: those may need a moment more. */
  inspect(): Fault | undefined {
    let fault = misuseIn(this.#alloc);
    const changed = (was: Buffer, now: Uint8Array): void => {
      if (was.equals(now)) return;
      const summary = `changed a frame after emitting it: ${describeDifference(was, Buffer.from(now))}`;
      fault ??= { kind: 'wrong-output', summary, site: 'changed-frame' };
    };
    for (const { thing, was } of this.#frames) changed(was, thing);
    for (const { thing, was } of this.#buffers.splice(0)) {
      if (thing.refCnt() === 0) {
        fault ??= about(
          this.#alloc,
          thing,
          'over-release',
          'released a frame that it had emitted, or emitted one that it had not retained',
        );
        continue;
      }
      changed(was, thing.toUint8Array());
      thing.release();
    }
    if (this.#chunks.some(({ thing, was }) => !thing.equals(was))) {
      fault ??= { kind: 'wrong-output', summary: "wrote to the caller's input", site: 'changed-input' };
    }
    return fault;
  }

  /** `broken`: the instance failed or was given up, so a stream may have dropped chunks that it never showed the subject. */
  leak(broken: boolean): Fault | undefined {
    const unseen = (buffer: ByteBuf): boolean => {
      const mark = this.#lent.get(buffer);
      return broken && mark !== undefined && mark === this.#alloc.history(buffer)?.lastAccess;
    };
    const live = this.#alloc.live().filter((buffer) => !unseen(buffer));
    return live.length
      ? about(this.#alloc, live[0], 'leak', `never released ${count(live.length, 'buffer')}`)
      : undefined;
  }
}
