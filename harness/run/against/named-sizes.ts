// Reads the sizes that a change names: in the lines that it adds or removes, and in the constants that those use or define.

import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { MAX_STORED_BYTES } from '../../core/bytes.ts';
import { codeOf, constantOf, constantsIn, type Lookup, namesIn } from './constants.ts';

const SOURCE = /\.([cm]?[jt]sx?|java|kts?|scala|groovy|py|go|rs|[ch](c|pp)?|cs|rb|php|swift|zig)$/;
const SETTINGS = /\.(json|ya?ml|toml|properties|conf)$/;
const NOT_OURS = /(^|\/)(node_modules|framecheck-recordings|reports)\/|\.baseline\.json$|[-.]lock\.\w+$/;
const TESTS = /(^|\/)(tests?|__tests__|docs?|bench\w*|examples?)\/|[._](test|spec)\.|(^|\/)test_/;
const LIMIT_NAME = /max|limit|size|capacity|threshold/i;
const DEFINITION = /([a-z_$][\w$]*)\s*(?::\s*[\w.&]+\s*=|\su?int\d*\s*=|:=|=|:)(?![=>:])|#define\s+(\w+)/gi;

/** Every search tries frames shorter than this. */
const SMALLEST = 16;
const MOST_SIZES = 64;
const MOST_BYTES = 2.5 * MAX_STORED_BYTES;
const LONGEST_FILE = 2 ** 20;
const LONGEST_LINE = 400;
const MOST_LINES = 4000;

/** One version of the project. Paths are from its `root`. */
export interface Version {
  root: string;
  files: readonly string[];
}

/** A name that may be defined in another file than the one that uses it. */
const isShared = (name: string): boolean => /^[A-Z][A-Z\d_]+$|^[KM]i?B$/.test(name) || LIMIT_NAME.test(name);

class Side {
  readonly #version: Version;
  readonly #texts = new Map<string, string>();
  readonly #lines = new Map<string, string[]>();
  readonly #values = new Map<string, number[]>();

  constructor(version: Version) {
    this.#version = version;
  }

  #text(file: string): string {
    let text = this.#texts.get(file);
    if (text === undefined) {
      const path = join(this.#version.root, file);
      const stats = statSync(path, { throwIfNoEntry: false });
      text = stats?.isFile() && stats.size <= LONGEST_FILE ? readFileSync(path, 'latin1').replaceAll('\0', '') : '';
      this.#texts.set(file, text);
    }
    return text;
  }

  /** The code of a file, a line at a time. A line that ends or begins with an operator is joined to its neighbour. */
  lines(file: string): string[] {
    const lines =
      this.#lines.get(file) ??
      this.#text(file)
        .split(/\r?\n/)
        .map((line) => (line.length > LONGEST_LINE ? '' : codeOf(line, file).trim()))
        .join('\n')
        .replace(/(?<=[=*]|<<)\n|\n(?=\*|<<)/g, ' ')
        .split('\n')
        .filter((line) => line && (SOURCE.test(file) || LIMIT_NAME.test(line)));
    this.#lines.set(file, lines);
    return lines;
  }

  /** The lines that hold a name: those of `file`, and of the other files if it may be shared. */
  *mentions(name: string, file: string): Iterable<[file: string, line: string]> {
    const others = isShared(name) ? this.#version.files.filter((each) => each !== file && isRead(each)) : [];
    for (const each of [file, ...others])
      for (const line of this.#text(each).includes(name) ? this.lines(each) : [])
        if (line.includes(name) && namesIn(line).includes(name)) yield [each, line];
  }

  /** The values that a name is given, in the first file that gives it any. */
  valuesOf(name: string, file: string): number[] {
    const known = this.#values.get(`${file} ${name}`);
    if (known) return known;
    const values: number[] = [];
    // Set now, so that a name which is defined by itself comes to an end.
    this.#values.set(`${file} ${name}`, values);
    let home: string | undefined;
    for (const [each, line] of this.mentions(name, file)) {
      if (home !== undefined && home !== each) break;
      for (const match of line.matchAll(DEFINITION)) {
        if ((match[1] ?? match[2]) !== name) continue;
        const rest = line.slice(match.index + match[0].length);
        const value = constantOf(rest, this.lookup(each));
        // A limit may be an option with a default.
        values.push(...(value !== undefined ? [value] : isShared(name) ? constantsIn(rest, this.lookup(each)) : []));
      }
      if (values.length) home = each;
    }
    return values;
  }

  lookup(file: string): Lookup {
    return (name) => this.valuesOf(name, file)[0];
  }

  /** The constants in a line, in the definitions of its names, and in the lines that use a constant which it defines. */
  sizesIn(line: string, file: string): number[] {
    const defined = [...line.matchAll(DEFINITION)]
      .filter((match) => constantOf(line.slice(match.index + match[0].length), this.lookup(file)))
      .map((match) => match[1] ?? match[2]);
    const uses = defined.flatMap((name) => [...this.mentions(name, file)].slice(0, 16));
    return [
      ...constantsIn(line, this.lookup(file)),
      ...namesIn(line).flatMap((name) => this.valuesOf(name, file)),
      ...uses.flatMap(([each, use]) => constantsIn(use, this.lookup(each))),
    ];
  }
}

function isRead(file: string): boolean {
  return (SOURCE.test(file) || SETTINGS.test(file)) && !NOT_OURS.test(file);
}

/** The lines that `ours` has more often than `theirs`. */
function surplus(ours: readonly string[], theirs: readonly string[]): string[] {
  const left = new Map<string, number>();
  for (const line of theirs) left.set(line, (left.get(line) ?? 0) + 1);
  return ours.filter((line) => (left.set(line, (left.get(line) ?? 0) - 1).get(line) ?? 0) < 0);
}

/**
 * The sizes that the `changed` files name in what differs between two versions. Where they are too many to try, those
 * that only one version has come first, and those of tests last.
 */
export function sizesNamed(
  changed: readonly string[],
  ...versions: [Version, Version]
): { sizes: number[]; notes: string[] } {
  const sides = versions.map((version) => new Side(version));
  const files = [...new Set(changed)].filter(isRead);
  const ranked = [false, true].flatMap((inTests) => {
    const [before, after] = sides.map((side, index) => {
      const lines = files
        .filter((file) => TESTS.test(file) === inTests)
        .flatMap((file) =>
          surplus(side.lines(file), sides[1 - index].lines(file)).map((line) => [line, file] as const),
        );
      return new Set(lines.slice(0, MOST_LINES).flatMap(([line, file]) => side.sizesIn(line, file)));
    });
    const rank = (size: number): number => 2 * Number(before.has(size) && after.has(size)) + Number(size % 8 !== 0);
    return [...before, ...after].sort((a, b) => rank(a) - rank(b) || a - b);
  });
  const named = [...new Set(ranked)].filter(
    (size) => Number.isInteger(size) && size >= SMALLEST && size <= MAX_STORED_BYTES,
  );
  const sizes: number[] = [];
  let room = MOST_BYTES;
  for (const size of named) {
    if (size > room || sizes.length === MOST_SIZES) continue;
    sizes.push(size);
    room -= size;
  }
  const partly = `The change names ${named.length} sizes, and frames of ${sizes.length} of them were tried.`;
  return { sizes, notes: sizes.length < named.length ? [partly] : [] };
}
