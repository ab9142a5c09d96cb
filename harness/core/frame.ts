import { toBuffer } from './bytes.ts';

/** A text that is equal for structurally equal values. Key order and the kind of byte array do not matter. */
export function canonical(value: unknown, parents: readonly unknown[] = []): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'function') return '<function>';
  if (typeof value !== 'object' || value === null) return String(value);
  if (value instanceof ArrayBuffer) return canonical(new Uint8Array(value));
  if (ArrayBuffer.isView(value))
    return `<${toBuffer(new Uint8Array(value.buffer, value.byteOffset, value.byteLength)).toString('hex')}>`;
  if (value instanceof Date || value instanceof RegExp || value instanceof URL)
    return `<${value instanceof Date ? value.getTime() : value}>`;
  if (parents.includes(value)) return '<cycle>';
  if (parents.length > 200) return '<deep>';
  const path = [...parents, value];
  const inner = (item: unknown): string => canonical(item, path);
  if (Symbol.iterator in value) {
    // Lists of byte arrays, such as bl, keep their cuts inside; only the bytes that they hold count.
    const items = Array.from(value as Iterable<unknown>);
    if (!Array.isArray(value) && items.length && items.every((item) => item instanceof Uint8Array))
      return inner(Buffer.concat(items));
    return `[${items.map(inner).join(', ')}]`;
  }
  // Events and errors keep their content on the prototype or out of sight. A time stamp is no part of it.
  const hidden = value instanceof Error ? ['message'] : value instanceof Event ? ['type', 'data', 'lastEventId'] : [];
  const record = value as Record<string, unknown>;
  const keys = [...new Set([...Object.keys(value), ...hidden])].filter((key) => record[key] !== undefined).sort();
  const label = (key: string): string => (/^\w+$/.test(key) ? key : JSON.stringify(key));
  return `{${keys.map((key) => `${label(key)}: ${inner(record[key])}`).join(', ')}}`;
}
