import { createHash } from 'node:crypto';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join, relative } from 'node:path';
import * as z from 'zod';
import { filesAt } from '../core/files.ts';
import { at, Problem } from '../core/problem.ts';
import type { StoredCase } from '../core/stored-case.ts';
import { caseIn, readChunks } from './case-file.ts';
import { caseFields } from './case-schema.ts';
import { checkVersion, readJson, writeAtomically } from './json-file.ts';
import { parse, strict } from './schema.ts';
import { uniqueSlugOf } from './slug.ts';

const schema = strict({ schemaVersion: z.literal(1), ...caseFields });

export function parseEntry(json: unknown): StoredCase {
  checkVersion(json, 1);
  const stored = caseIn(parse(schema, json));
  readChunks(stored);
  return stored;
}

/** The folder of one subject's entries. Each is named after its content, so corpora are merged by copying. */
export class Corpus {
  readonly folder: string;

  constructor(folder: string) {
    this.folder = folder;
  }

  static of(root: string, subject: string): Corpus {
    return new Corpus(join(root, uniqueSlugOf(subject)));
  }

  /** An entry that cannot be read is left where it is, and reported. */
  read(): { entries: { file: string; stored: StoredCase }[]; flaws: string[] } {
    const flaws: string[] = [];
    const entries = (existsSync(this.folder) ? filesAt(this.folder, /\.json$/) : []).flatMap((file) => {
      try {
        return [{ file, stored: at(file, () => parseEntry(readJson(file))) }];
      } catch (error) {
        if (!(error instanceof Problem)) throw error;
        flaws.push(error.message);
        return [];
      }
    });
    return { entries, flaws };
  }

  /** Returns whether the entry is new. */
  add(stored: StoredCase): boolean {
    const text = `${JSON.stringify({ schemaVersion: 1, ...stored })}\n`;
    const file = join(this.folder, `${createHash('sha256').update(text).digest('hex').slice(0, 20)}.json`);
    if (existsSync(file)) return false;
    writeAtomically(file, text);
    return true;
  }

  remove(file: string): void {
    rmSync(file, { force: true });
  }
}

/** Copies the entries of the corpora at `roots` into `target`, once all have been found sound. Returns how many were new. */
export function mergeCorpora(roots: readonly string[], target: string): number {
  const copies = roots.flatMap((root) =>
    filesAt(root, /\.json$/).map((file) => {
      if (file === root) throw new Problem(`${root}: a corpus is a folder`);
      at(file, () => parseEntry(readJson(file)));
      return { file, copy: join(target, relative(root, file)) };
    }),
  );
  let added = 0;
  for (const { file, copy } of copies) {
    if (existsSync(copy)) continue;
    writeAtomically(copy, readFileSync(file));
    added++;
  }
  return added;
}
