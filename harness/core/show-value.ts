import type { Frame } from './frame.ts';
import { isStructured } from './frame.ts';
import { isRecord } from './problem.ts';
import type { Structured } from './snapshot.ts';
import { CLASS_KEY, isHiddenKey, visibleKey } from './snapshot.ts';

const TAGS: Readonly<Record<string, (content: unknown) => string>> = {
  $hex: (hex) => `<${hex}>`,
  $map: (pairs) =>
    `{${(pairs as unknown[][]).map((pair) => pair.map((each) => show(each, true)).join(': ')).join(', ')}}`,
  $bigint: (digits) => `${digits}n`,
  $number: String,
  $date: (ms) => `<${typeof ms === 'number' ? ms : 'NaN'}>`,
  $text: (text) => `<${text}>`,
  $undefined: () => 'undefined',
  $cycle: () => '<cycle>',
  $deep: () => '<deep>',
  $opaque: (what) => `<${String(what).replace(/^an? /, '')}>`,
};

function show(json: unknown, hidden: boolean): string {
  if (Array.isArray(json)) return `[${json.map((item) => show(item, hidden)).join(', ')}]`;
  if (!isRecord(json)) return JSON.stringify(json);
  const keys = Object.keys(json).sort();
  if (Object.hasOwn(TAGS, keys[0])) return TAGS[keys[0]](json[keys[0]]);
  const fields = keys
    .filter((key) => key !== CLASS_KEY && (hidden || !isHiddenKey(key)))
    .map((key) => {
      const name = visibleKey(key).replace(/^\$\$/, '$');
      return `${/^\w+$/.test(name) ? name : JSON.stringify(name)}: ${show(json[key], hidden)}`;
    });
  return `${hidden && CLASS_KEY in json ? `${json[CLASS_KEY]} ` : ''}{${fields.join(', ')}}`;
}

/** A value much as it is written in JavaScript, with bytes as `<6162>`. */
export function showValue({ $json }: Structured): string {
  return show(JSON.parse($json), true);
}

export function showFrame(frame: Frame): string {
  return isStructured(frame) ? showValue(frame) : JSON.stringify(frame.toString());
}

/** The text that stands for a value in the `frame` of a stored file that has no `value`. */
export function spellValue({ $json }: Structured): string {
  return show(JSON.parse($json), false);
}
