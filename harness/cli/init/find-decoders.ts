import { existsSync, readFileSync, statSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { onDisk } from '../../core/files.ts';
import { at, Problem, unknown } from '../../core/problem.ts';
import { decodeText } from '../../core/text.ts';
import { type Outline, outlineOf } from './module-outline.ts';
import { plainWiring, type Wiring, wiringOf } from './wiring.ts';

export interface Decoder extends Wiring {
  file: string;
  /** The name of the export, which may be `default`. */
  exported: string;
  /** What the subject imports it as. */
  name: string;
}

const MOST_PARSED = 300;
const MOST_BYTES = 512 * 1024;
const HANDLES_BYTES = /Buffer|Uint8Array|chunk|bytes/i;
const IS_A_SUBJECT = /['"]framecheck['"]/;
const DECODES = /decod|pars|fram|split|read|deseriali|unpack/i;
const ENCODES = /encod|(?<!de)seriali|writer|stringif|prepend/i;
/** Names that the written subject has a use for. */
const TAKEN = /^(default|decoder|emit|fail|text|chunks?|frame|defineSubject)$/;

function textOf(file: string): string {
  return onDisk('read', () => {
    const stats = statSync(file);
    if (!stats.isFile()) throw new Problem('it is not a file');
    if (stats.size > MOST_BYTES) throw new Problem(`it is past the limit of ${MOST_BYTES / 1024} KiB`);
    return decodeText(readFileSync(file));
  });
}

function importName({ name, local }: Pick<Outline['exports'][number], 'name' | 'local'>): string {
  return [name, local].find((each) => each && /^[\w$]+$/.test(each) && !TAKEN.test(each)) ?? 'decode';
}

function decodersIn(file: string, outline: Outline): Decoder[] {
  return outline.exports.flatMap((each) => {
    const name = importName(each);
    const wiring = wiringOf(each.value, name, outline);
    return wiring ? { ...wiring, file, exported: each.name, name } : [];
  });
}

function likeliestFirst(decoders: readonly Decoder[]): Decoder[] {
  const score = ({ name, file }: Decoder): number =>
    2 * Number(DECODES.test(name)) + Number(DECODES.test(basename(file))) - 4 * Number(ENCODES.test(name));
  return decoders.toSorted((a, b) => score(b) - score(a));
}

/** The exports of these files that look like decoders. A file that cannot be read is passed over. */
export function findDecoders(files: readonly string[]): Decoder[] {
  const found: Decoder[] = [];
  const hinted = (file: string): number => Number(DECODES.test(basename(file)));
  let parsed = 0;
  for (const file of files.toSorted((a, b) => hinted(b) - hinted(a))) {
    try {
      const text = textOf(file);
      if (!HANDLES_BYTES.test(text) || IS_A_SUBJECT.test(text)) continue;
      if (++parsed > MOST_PARSED) break;
      found.push(...decodersIn(file, outlineOf(text, file)));
    } catch {}
  }
  return likeliestFirst(found.filter(({ name }) => !ENCODES.test(name)));
}

/** What `NAME`, `FILE` or `FILE:EXPORT` may mean. The path is from the working folder, or else from the project. */
export function namedDecoders(written: string, project: string, sources: readonly string[]): Decoder[] {
  const [, path, exported] = /^(.*?)(?::([\w$]+))?$/s.exec(written) ?? [];
  const file = existsSync(path) ? resolve(path) : resolve(project, path);
  if (/^[\w$]+$/.test(written) && !existsSync(file)) {
    const found = findDecoders(sources);
    const named = found.filter(({ name }) => name === written);
    if (!named.length)
      throw unknown(
        'decoder',
        written,
        found.map(({ name }) => name),
      );
    return named;
  }
  return at(path, () => {
    const outline = onDisk('parsed', () => outlineOf(textOf(file), file));
    const known = decodersIn(file, outline).filter((each) => !exported || each.exported === exported);
    if (known.length) return likeliestFirst(known);
    const names = outline.exports.map(({ name }) => name);
    // A barrel only passes on what another file defines.
    const open = /^export \*/m.test(outline.text);
    const passedOn = findDecoders(open || /\bfrom\s*['"]/.test(outline.text) ? sources : [])
      .filter((each) => (exported ? each.exported === exported : each.exported !== 'default'))
      .filter((each) => !outline.declared.has(each.exported) && (open || names.includes(each.exported)));
    if (passedOn.length) return passedOn.map((each) => ({ ...each, file }));
    if (!exported && names.length !== 1)
      throw new Problem(`no export looks like a decoder. Name one, as in ${path}:${names[0] ?? 'Decoder'}`);
    const chosen = outline.exports.find(({ name }) => !exported || name === exported);
    if (!chosen && !open) throw unknown('export', exported, names);
    const name = importName(chosen ?? { name: exported });
    return [{ ...plainWiring(chosen?.value, name), file, exported: chosen?.name ?? exported, name }];
  });
}
