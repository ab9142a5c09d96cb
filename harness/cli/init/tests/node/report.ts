// Writes sightings out. A runner may kill its worker, so that is done at the next turn of the event loop.
import { randomUUID } from 'node:crypto';
import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { MOST_BYTES, type Sighting } from '../sighting.ts';
import type { Feed, Instance } from './instance.ts';
import { eventsOf, waysOf } from './ways.ts';

const FILE = join(process.env.FRAMECHECK_TAP_OUT ?? '', `${randomUUID()}.jsonl`);
/** Kept from now, since tests may replace them. */
const [soon, append] = [setImmediate, appendFileSync];

const changed = new Set<Instance>();
const lastWritten = new WeakMap<Feed, string>();
let [count, room] = [0, 32 * 2 ** 20];

function linesOf(instance: Instance, feed: Feed): string {
  const { name, origin, unwritten, takes } = instance.call;
  feed.number ??= count++;
  const known: Omit<Sighting, 'chunks'> = {
    instance: feed.number,
    language: 'javascript',
    name,
    file: origin.file,
    method: feed.method,
    inner: feed.inner,
    events: eventsOf(instance),
    unwritten: unwritten ?? (takes === 'source' && feed.method !== 'read' ? 'a stream' : undefined),
    ways: waysOf(instance, feed),
    apart: takes === 'input',
  };
  const [text, chunks] = [JSON.stringify(known), feed.chunks.splice(0)];
  const isSame = lastWritten.get(feed) === text;
  lastWritten.set(feed, text);
  if (isSame) return chunks.length ? `${JSON.stringify({ instance: feed.number, chunks })}\n` : '';
  return `${JSON.stringify({ ...known, chunks })}\n`;
}

function flush(): void {
  try {
    const text = [...changed].flatMap((each) => [...each.feeds.values()].map((feed) => linesOf(each, feed))).join('');
    room -= text.length;
    if (text) append(FILE, text);
  } catch {
    // The folder is gone if this process has outlived the tests.
    room = 0;
  }
  changed.clear();
}
process.on('exit', flush);

/** Notes that more is known of an instance, such as a chunk that `feed` was given. */
export function report(instance: Instance, feed?: Feed, chunk?: unknown): void {
  if (room <= 0 || !instance.feeds.size) return;
  if (feed && feed.size < MOST_BYTES) {
    const bytes = Buffer.from(chunk as Uint8Array).subarray(0, MOST_BYTES - feed.size);
    feed.text &&= typeof chunk === 'string';
    feed.size += bytes.length;
    feed.chunks.push(bytes.toString('hex'));
  }
  if (!changed.size) soon(flush);
  changed.add(instance);
}
