import { closeSync, mkdirSync, openSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { onDisk } from '../core/files.ts';
import { isRecord, messageOf, Problem, wanted } from '../core/problem.ts';

export { MAX_FILE_BYTES, MAX_NESTING, parseJson, readJson } from '../core/json.ts';

/** Every stored file carries its version. This comes before the schema, which a newer file need not fit. */
export function checkVersion(json: unknown, newest: number): void {
  if (!isRecord(json)) throw wanted('an object with a "schemaVersion"', json);
  const { schemaVersion } = json;
  if (typeof schemaVersion === 'number' && schemaVersion > newest) {
    throw new Problem(
      `schemaVersion: it is ${schemaVersion}, and this framecheck reads up to ${newest}. Upgrade framecheck.`,
    );
  }
}

/** A reader sees the old file or the new one, never part of either, even if the process is killed. */
export function writeAtomically(file: string, content: string | Uint8Array): void {
  const temporary = `${file}.${process.pid}.tmp`;
  try {
    onDisk('written', () => {
      // Given a relative path in a working directory that has been deleted, Node retries for ever.
      mkdirSync(dirname(resolve(file)), { recursive: true });
      const descriptor = openSync(temporary, 'w');
      try {
        writeFileSync(descriptor, content);
        renameSync(temporary, file);
      } catch (error) {
        rmSync(temporary, { force: true });
        throw error;
      } finally {
        closeSync(descriptor);
      }
    });
  } catch (error) {
    throw new Problem(`${file}: ${messageOf(error)}`);
  }
}

/** Indented, with whatever fits on one line kept on it. */
export function formatJson(value: unknown, indent = ''): string {
  const flat = JSON.stringify(value) ?? 'null';
  if (typeof value !== 'object' || value === null || (indent && flat.length <= 100)) return flat;
  const inner = `${indent}  `;
  if (Array.isArray(value)) return `[\n${value.map((item) => inner + formatJson(item, inner)).join(',\n')}\n${indent}]`;
  const fields = Object.entries(value).filter(([, item]) => item !== undefined);
  return `{\n${fields.map(([key, item]) => `${inner}${JSON.stringify(key)}: ${formatJson(item, inner)}`).join(',\n')}\n${indent}}`;
}

export function writeJson(file: string, value: unknown): void {
  writeAtomically(file, `${formatJson(value)}\n`);
}
