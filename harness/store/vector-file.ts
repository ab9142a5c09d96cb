import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import * as z from 'zod';
import { readBytes } from '../core/bytes.ts';
import { fromChunks, whole } from '../core/case.ts';
import { filesAt } from '../core/files.ts';
import { PACKAGE_ROOT } from '../core/package.ts';
import { at, isRecord, Problem } from '../core/problem.ts';
import { readExpected, readMessages, readReplies } from '../core/stored-case.ts';
import type { Vector } from '../core/vector.ts';
import { caseFields, storedBytes, storedExpected, storedScript } from './case-schema.ts';
import { checkVersion, readJson } from './json-file.ts';
import { parse, strict } from './schema.ts';

const vectorSchema = strict({
  id: z.string().min(1),
  reason: z.string().min(1),
  origin: z.string().optional(),
  options: z.record(z.string(), z.unknown()).default({}),
  traits: z.record(z.string(), z.unknown()).default({}),
  input: storedBytes.optional(),
  chunks: z.array(storedBytes).optional(),
  messages: z.array(storedBytes).optional(),
  values: caseFields.messages,
  reencoded: caseFields.reencoded,
  expect: z.array(storedExpected),
  replies: z.array(storedExpected).optional(),
});

const fileSchema = strict({
  $schema: z.string().optional(),
  schemaVersion: z.literal(1),
  format: z.string().min(1),
  recorded: strict({ subject: z.string(), module: z.string() }).optional(),
  vectors: z.array(vectorSchema),
});

const scriptFileSchema = strict({
  ...fileSchema.shape,
  vectors: z.array(
    strict({
      id: vectorSchema.shape.id,
      reason: vectorSchema.shape.reason,
      origin: vectorSchema.shape.origin,
      traits: vectorSchema.shape.traits,
      script: storedScript,
    }),
  ),
});

function parseScripts(json: unknown, file: string): Vector[] {
  const { format, vectors } = parse(scriptFileSchema, json);
  const blank = { file, format, options: {}, expect: [], ...fromChunks([]) };
  return vectors.map((vector) => ({ ...blank, role: 'buffer', ...vector }));
}

/** All the vectors of one file may expand to this much. */
const MAX_EXPANDED_BYTES = 256 * 2 ** 20;

export function parseVectors(json: unknown, file: string): Vector[] {
  checkVersion(json, 1);
  if (isRecord(json) && json.format === 'buffer') return parseScripts(json, file);
  const { format, vectors } = parse(fileSchema, json);
  let expanded = 0;
  const counted = (bytes: Buffer): Buffer => {
    expanded += bytes.length;
    if (expanded > MAX_EXPANDED_BYTES)
      throw new Problem(`the file expands past the limit of ${MAX_EXPANDED_BYTES / 2 ** 20} MiB`);
    return bytes;
  };
  return vectors.map(
    ({ id, reason, origin, options, traits, input, chunks, messages, values, reencoded, expect, replies }, index) =>
      at(`vectors[${index}] ("${id}")`, (): Vector => {
        if ([input, chunks, messages ?? values].filter((field) => field !== undefined).length !== 1) {
          throw new Problem('expected exactly one of "input", "chunks" and "messages"');
        }
        const parts = (messages ?? values?.map(() => '') ?? chunks)?.map((part, position) =>
          at(`${messages ? 'messages' : 'chunks'}[${position}]`, () => counted(readBytes(part))),
        );
        const bytes = parts ? undefined : at('input', () => counted(readBytes(input)));
        return {
          id,
          reason,
          origin,
          file,
          format,
          role: messages || values ? 'encode' : 'decode',
          ...(values && { messages: readMessages(values) }),
          ...(reencoded && { reencoded }),
          ...(replies && {
            replies: at('replies', () => readReplies(replies, (stored) => counted(readBytes(stored)))),
          }),
          ...(isRecord(json) && json.recorded ? { recorded: true, fixedCuts: chunks !== undefined } : {}),
          options,
          traits,
          ...(bytes ? { input: bytes, ends: whole(bytes) } : fromChunks(parts ?? [])),
          expect: at('expect', () => readExpected(expect, (stored) => counted(readBytes(stored)))),
        };
      }),
  );
}

export const BUILT_IN_VECTORS: string = join(PACKAGE_ROOT, 'vectors');

/** The path itself if it is a file, or the JSON files below a folder, schemas aside. */
export function vectorFilesAt(path: string): string[] {
  const files = filesAt(path, /\.json$/i).filter(
    (file) => file === path || !/(^|\.)schema\.json$/.test(basename(file)),
  );
  if (!files.length) throw new Problem(`${path}: it has no vector files (*.json)`);
  return files;
}

export function readVectors(path: string): Vector[] {
  return vectorFilesAt(path).flatMap((file) => at(file, () => parseVectors(readJson(file), file)));
}

export function builtInVectors(format: string): Vector[] {
  const file = join(BUILT_IN_VECTORS, `${format}.json`);
  return /^[a-z0-9-]+$/.test(format) && format !== 'schema' && existsSync(file) ? readVectors(file) : [];
}

export function refuseRepeatedIds(vectors: readonly Vector[]): void {
  const seen = new Map<string, string>();
  for (const { id, file } of vectors) {
    const other = seen.get(id);
    if (other !== undefined) throw new Problem(`${file}: the id "${id}" is already used in ${other}`);
    seen.set(id, file);
  }
}
