// Reads the taps' files, and joins the sightings of each decoder.

import { closeSync, fstatSync, openSync, readdirSync, readSync } from 'node:fs';
import { basename, join } from 'node:path';
import { groupBy } from '../../../core/group.ts';
import { quoted } from '../subject-text.ts';
import { EVENTS, MOST_BYTES, type Sighting, type Way } from './sighting.ts';

export interface Candidate extends Way {
  /** Its names say that it decodes a stream, so a result that changes under cuts is a fault and not our mistake. */
  sure: boolean;
  /** What it was given when it was made in this way, in hex. */
  inputs: string[];
}

/** A class or a function that the tests gave bytes to. */
export interface Seen
  extends Pick<Sighting, 'language' | 'name' | 'file' | 'inner' | 'unwritten' | 'root' | 'interpreter'> {
  /** Its name is like a decoder's. */
  named: boolean;
  /** Its own name says so, or that of a method says that it takes a stream, or that it decodes into events. */
  likely: boolean;
  /** The most used first. */
  candidates: Candidate[];
  inputs: string[];
}

const DECODES = /decod|pars|fram|split|read|receiv|deseriali|unpack|demux|protocol|codec|tokeni[sz]|scann|lines?\b/i;
const ENCODES =
  /encod|(?<!de)seriali|writer|stringif|prepend|(?<!de|un)(compress|pack)(or|er)?$|^(send|build|format|sign)/i;
const TAKES_A_STREAM =
  /^_?(feed|write|push|append|add|put|read$|transform|consume|execute|receive|(on_?)?data|channelRead)/i;
const MOST_WAYS = 6;
const MOST_CHUNKS_APART = 16;

/** A test may have fed one instance several messages, of which some suit and some do not. */
function inputsOf({ chunks, apart, ways }: Sighting, way?: Way): string[] {
  if (way?.whole) return chunks.filter(Boolean);
  const joined = chunks.join('');
  const divide = apart || (chunks.length <= MOST_CHUNKS_APART && joined.length > 2048);
  const isStream = !apart || (ways.some(({ whole }) => !whole) && joined.length <= 2 * MOST_BYTES);
  return [...(isStream ? [joined] : []), ...(divide ? chunks : [])].filter(Boolean);
}

const distinct = (inputs: readonly string[]): string[] =>
  [...new Set(inputs)].sort((a, b) => a.length - b.length || (a < b ? -1 : 1));

function joined(sightings: readonly Sighting[]): Seen {
  const [{ language, name, file, root, interpreter }] = sightings;
  const named =
    DECODES.test(name) || (language !== 'java' && DECODES.test(basename(file)) && /^[A-Z]|^create/.test(name));
  const events = `[${[...new Set(sightings.flatMap((each) => each.events ?? []))].sort().map(quoted).join(', ')}]`;
  const offers = sightings.flatMap((sighting) => sighting.ways.map((way, rank) => ({ way, rank, sighting })));
  const all = [...groupBy(offers, ({ way }) => JSON.stringify(way))]
    .map(([text, same]) => ({
      text,
      ...same[0],
      inputs: distinct(same.flatMap(({ sighting, way }) => inputsOf(sighting, way))),
    }))
    .sort((a, b) => a.rank - b.rank || a.text.length - b.text.length || (a.text < b.text ? -1 : 1));
  const mostUsed = all.toSorted((a, b) => b.inputs.length - a.inputs.length).slice(0, MOST_WAYS - 1);
  // The plainest way is always tried, and wins a tie.
  const candidates = all
    .filter((each, index) => index === 0 || mostUsed.includes(each))
    .map(({ way, sighting, inputs }) => ({
      ...way,
      lines: way.lines?.map((line) => line.replace(EVENTS, () => events)),
      sure: named && !way.whole && TAKES_A_STREAM.test(sighting.method),
      inputs,
    }));
  return {
    language,
    name,
    file,
    root,
    interpreter,
    named,
    likely:
      DECODES.test(name) ||
      sightings.some(({ method, events }) => TAKES_A_STREAM.test(method) || (DECODES.test(method) && events?.length)),
    candidates,
    inner: sightings.every(({ inner }) => inner),
    unwritten: sightings.every(({ unwritten }) => unwritten) ? sightings[0].unwritten : undefined,
    inputs: distinct(sightings.flatMap((each) => inputsOf(each))),
  };
}

export class SightingReader {
  readonly #folder: string;
  readonly #offsets = new Map<string, number>();
  readonly #sightings = new Map<string, Sighting>();

  constructor(folder: string) {
    this.#folder = folder;
  }

  get count(): number {
    return this.#byDecoder().size;
  }

  /** Takes in the whole lines that have been written since the last call. */
  read(): void {
    for (const name of readdirSync(this.#folder).filter((each) => each.endsWith('.jsonl'))) {
      const [file, offset] = [openSync(join(this.#folder, name), 'r'), this.#offsets.get(name) ?? 0];
      const fresh = Buffer.alloc(fstatSync(file).size - offset);
      readSync(file, fresh, 0, fresh.length, offset);
      closeSync(file);
      const end = fresh.lastIndexOf('\n') + 1;
      this.#offsets.set(name, offset + end);
      for (const line of fresh.toString('utf8', 0, end).split('\n').filter(Boolean)) {
        const news: Sighting = JSON.parse(line);
        const key = `${name} ${news.instance}`;
        const known = this.#sightings.get(key);
        this.#sightings.set(key, { ...known, ...news, chunks: (known?.chunks ?? []).concat(news.chunks) });
      }
    }
  }

  /** In an order that does not depend on that of the tests. */
  seen(): Seen[] {
    return [...this.#byDecoder()]
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .map(([, sightings]) => joined(sightings))
      .filter(({ inputs }) => inputs.length);
  }

  #byDecoder(): Map<string, Sighting[]> {
    const encodes = (name: string): boolean => ENCODES.test(name.replace(/.*\./, '')) && !/decod|pars/i.test(name);
    const decoding = [...this.#sightings.values()].filter(
      ({ name, method, chunks }) => chunks.length && !encodes(name) && !encodes(method),
    );
    return groupBy(decoding, ({ name, file }) => `${name} ${file}`);
  }
}
