// A frame's content, whatever language held it: equal content is equal text.
import { toBuffer } from './bytes.ts';
import { type Frame, isStructured } from './frame.ts';
import { isRecord } from './problem.ts';
import { CLASS_KEY, hiddenKey, isHiddenKey, visibleKey } from './snapshot.ts';

type Field = [name: unknown, value: unknown];

/** The fields of a map or an object. Getters count only for an object that shows nothing else. */
function fieldsOf(json: Record<string, unknown>): Field[] {
  if (Array.isArray(json.$map)) return json.$map as Field[];
  const all = Object.entries(json).filter(([key]) => key !== CLASS_KEY);
  const listed = all.filter(([key]) => !isHiddenKey(key));
  return (listed.length ? listed : all).map(([key, value]) => [visibleKey(key).replace(/^\$\$/, '$'), value]);
}

/** A collection of a class of its own is what it holds. */
function unwrapped(json: unknown): unknown {
  const items = hiddenKey('items');
  return isRecord(json) && items in json && Object.keys(json).every(isHiddenKey) ? json[items] : json;
}

const hexOf = (text: string): string => `<${Buffer.from(text).toString('hex')}>`;

function write(given: unknown, textIsBytes: boolean): string {
  const json = unwrapped(given);
  if (typeof json === 'number') return Number.isInteger(json) ? String(BigInt(json)) : String(json);
  if (typeof json === 'string') return textIsBytes ? hexOf(json) : JSON.stringify(json);
  if (Array.isArray(json)) return `[${json.map((item) => write(item, textIsBytes))}]`;
  if (!isRecord(json)) return String(json);
  if ('$hex' in json) return `<${json.$hex}>`;
  if ('$bigint' in json) return String(json.$bigint);
  if ('$number' in json) return String(Number(json.$number));
  if ('$undefined' in json) return 'null';
  if ('$text' in json) return write(json.$text, textIsBytes);
  const fields = fieldsOf(json).map(([name, value]) => {
    // The keys of a JavaScript object are always text, so 1 is the same key as "1".
    const key = typeof name === 'number' && Math.abs(name) >= 1e21 ? String(name) : write(name, textIsBytes);
    const isScalar = typeof name !== 'string' && /^[\w.+-]+$/.test(key);
    return `${isScalar ? write(key, textIsBytes) : key}:${write(value, textIsBytes)}`;
  });
  return `{${fields.sort()}}`;
}

/** A frame that is itself text always equals its UTF-8 bytes. Text inside a value does so with `textIsBytes`. */
export function contentOf(frame: Frame, textIsBytes = false): string {
  if (!isStructured(frame)) return `<${toBuffer(frame).toString('hex')}>`;
  const json: unknown = JSON.parse(frame.$json);
  return write(json, textIsBytes || typeof json === 'string');
}

function outline(given: unknown): string {
  const json = unwrapped(given);
  if (Array.isArray(json)) return 'list';
  if (!isRecord(json)) return typeof json === 'string' ? 'bytes' : typeof json;
  if ('$hex' in json || '$text' in json) return 'bytes';
  if ('$bigint' in json || '$number' in json) return 'number';
  const fields = fieldsOf(json).map(([name, value]) => `${JSON.stringify(name)}:${outline(value)}`);
  return `{${fields.sort()}}`;
}

/** The names and types of a frame's fields, without their values. */
export function outlineOf(frame: Frame): string {
  return isStructured(frame) ? outline(JSON.parse(frame.$json)) : 'bytes';
}
