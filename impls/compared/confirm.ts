// Gives each listed disagreement to the libraries with no framecheck in between, and checks who is on which side.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { PythonSubject, Subject } from 'framecheck';
import { execute } from '../foreign/toolchain.ts';
import msgpack from './msgpack.ts';
import stomp from './stomp.ts';

const REJECTS = 'rejects';

/** A value as JSON that either language can write. */
function spelt(value: unknown): unknown {
  if (value instanceof Uint8Array) return { hex: Buffer.from(value).toString('hex') };
  if (Array.isArray(value)) return value.map(spelt);
  if (typeof value === 'number' || typeof value === 'bigint') return { number: String(value) };
  if (typeof value !== 'object' || value === null) return value ?? null;
  return { map: (value instanceof Map ? [...value] : Object.entries(value)).map(spelt) };
}

/** Equal for equal content: fields in any order, a number in any spelling, and a key that is a number as its text. */
function canonical(json: unknown, isKey = false): string {
  if (Array.isArray(json)) return `[${json.map((item) => canonical(item))}]`;
  const { map, number } = Object(json) as { map?: unknown[][]; number?: string };
  if (map) return `{${map.map(([key, value]) => `${canonical(key, true)}:${canonical(value)}`).sort()}}`;
  if (number === undefined) return JSON.stringify(isKey && typeof json !== 'object' ? String(json) : json);
  const digits = /^-?\d{1,20}$/.test(number) ? number : String(Number(number));
  return isKey ? JSON.stringify(digits) : digits;
}

async function inJavaScript({ decode, decoder }: Subject, chunks: Buffer[]): Promise<unknown> {
  const frames: unknown[] = [];
  let failed = false;
  const fail = (): void => {
    failed = true;
  };
  try {
    if (decode) return spelt(decode(Buffer.concat(chunks), {}));
    const context = { emit: (frame: unknown) => frames.push(frame), fail };
    const codec = decoder?.({}, context as never) as { write(chunk: Buffer): unknown };
    for (const chunk of chunks) if (!failed) await codec.write(chunk);
  } catch {
    fail();
  }
  return failed ? REJECTS : spelt(frames);
}

function inPython({ python }: PythonSubject, chunks: string[]): unknown {
  const [module] = python.packages ?? [];
  return JSON.parse(execute(import.meta.dirname, python.interpreter ?? '', '-B', 'readers.py', module, ...chunks));
}

export default async function confirm(): Promise<void> {
  const { disagreements }: { disagreements: { reason: string; chunks: string[]; groups: string[][] }[] } = JSON.parse(
    readFileSync(join(import.meta.dirname, 'baseline.json'), 'utf8'),
  );
  for (const { reason, chunks, groups } of disagreements) {
    const sides = new Map<string, string[]>();
    for (const subject of [...msgpack, ...stomp].filter(({ name }) => groups.flat().includes(name))) {
      const bytes = chunks.map((hex) => Buffer.from(hex, 'hex'));
      const result = canonical('python' in subject ? inPython(subject, chunks) : await inJavaScript(subject, bytes));
      sides.set(result, [...(sides.get(result) ?? []), subject.name]);
    }
    assert.deepEqual([...sides.values()].sort(), groups.toSorted(), `${reason}\n${chunks}\n${[...sides.keys()]}`);
  }
}
