// Checks a description as a whole, and works out where each field's size comes from.
import { at, isRecord, Problem, unknown, wanted } from '../../core/problem.ts';
import { checkKeys, compileField, nameOf, type Refer, type Written } from './compile-field.ts';
import { ESCAPES } from './escapes.ts';
import type { Field, Quantity, Shape } from './shape.ts';

const MOST_FIELDS = 200;

const quantitiesOf = (field: Field): Quantity[] => (field.kind === 'integer' ? field.quantities : []);
const placeOf = (name: string): string => `field "${name}"`;
const isOpenEnded = (field: Field): boolean => field.kind === 'bytes' && field.size === undefined && !field.until;

function namesIn(written: unknown, known: readonly string[]): string[] {
  const names = typeof written === 'string' ? [written] : written;
  if (!Array.isArray(names) || !names.length) throw wanted("a field's name, or a list of them", written);
  for (const [index, name] of names.entries()) {
    if (!known.includes(name)) throw unknown('field', name, known);
    if (names.indexOf(name) < index) throw new Problem(`"${name}" is listed twice`);
  }
  return names;
}

function compileFields(list: unknown): Field[] {
  if (!Array.isArray(list) || !list.length) throw new Problem(`fields: ${wanted('a list of fields', list).message}`);
  if (list.length > MOST_FIELDS) throw new Problem(`fields: ${list.length} is past the limit of ${MOST_FIELDS}`);
  const fields: Field[] = [];
  const links: (() => void)[] = [];
  for (const [index, written] of list.entries()) {
    const place = isRecord(written) && typeof written.name === 'string' ? placeOf(written.name) : `fields[${index}]`;
    const refer: Refer = (key, names, use) => {
      links.push(() => {
        const known = fields.map(({ name }) => name);
        use(at(`${place}: ${key}`, () => namesIn(names, known)).map((name) => fields[known.indexOf(name)]));
      });
    };
    fields.push(at(place, () => compileField(written, fields, refer)));
  }
  const names = allNames(fields);
  const twice = names.find((name, index) => names.indexOf(name) < index);
  if (twice !== undefined) throw new Problem(`${placeOf(twice)}: two fields have this name`);
  for (const link of links) link();
  return fields;
}

function allNames(fields: readonly Field[]): string[] {
  return fields.flatMap((field) => [field, ...quantitiesOf(field).filter(({ bits }) => bits)]).map(({ name }) => name);
}

function checkInteger(field: Field, later: readonly Field[]): void {
  if (field.kind !== 'integer') return;
  const circular = field.checksum?.covers.find(
    (other) => other === field || (later.includes(other) && other.kind === 'integer' && other.checksum),
  );
  if (circular) throw new Problem(`of: a checksum cannot cover itself or a later checksum, as "${circular.name}" is`);
  if (field.coding.kind !== 'decimal' || field.size) return;
  if (!field.until && later[0]?.kind === 'constant') field.before = later[0].bytes;
  const stop = field.until ?? field.before;
  if (!stop || /^\d/.test(stop.toString('latin1')))
    throw new Problem('a decimal needs "size", or to be ended by "until" or a constant that starts with no digit');
}

/** Follows a reader through the frame. A length reveals a size once it measures only one field that is still unknown. */
function planSizes(fields: readonly Field[], escapes: boolean): void {
  const known = new Set(fields.filter(({ size }) => size !== undefined));
  const lengths: Quantity[] = [];
  for (const [index, field] of fields.entries()) {
    const takesTheRest = escapes && fields.slice(index + 1).every(({ size }) => size !== undefined);
    if (isOpenEnded(field) && !known.has(field) && !takesTheRest) {
      throw new Problem(
        `${placeOf(field.name)}: nothing says where it ends. Give it "size" or "until", or name it in the "sizeOf" of an earlier field, with no other field of unknown size.`,
      );
    }
    known.add(field);
    lengths.push(...quantitiesOf(field));
    for (let count = -1; count < known.size; ) {
      count = known.size;
      for (const length of lengths) {
        const open = length.sizeOf?.filter((other) => !known.has(other)) ?? [];
        if (open.length !== 1 || !isOpenEnded(open[0])) continue;
        field.reveals.push({ length, field: open[0] });
        known.add(open[0]);
      }
    }
  }
}

function emitOf(written: unknown, fields: readonly Field[]): Shape['emit'] {
  if (written === undefined) return undefined;
  const names = namesIn(written, allNames(fields));
  if (typeof written !== 'string') return names;
  const field = fields.find(({ name }) => name === written);
  if (!field) throw new Problem(`"${written}" is a bit field, and has no bytes of its own. Put it in a list.`);
  return field;
}

export function compile(written: Written): Shape {
  checkKeys(written, ['name', 'summary', 'emit', 'escape', 'fields']);
  nameOf(written);
  const scheme = written.escape === undefined ? undefined : String(written.escape);
  if (scheme !== undefined && !Object.hasOwn(ESCAPES, scheme)) throw unknown('escape', scheme, Object.keys(ESCAPES));
  const fields = compileFields(written.fields);
  for (const [index, field] of fields.entries())
    at(placeOf(field.name), () => checkInteger(field, fields.slice(index + 1)));
  planSizes(fields, scheme !== undefined);
  const emit = at('emit', () => emitOf(written.emit, fields));

  const bytes = fields.filter((field) => field.kind === 'bytes');
  const emitted = bytes.filter((field) => field === emit || (Array.isArray(emit) && emit.includes(field.name)));
  const body = [emitted, bytes].flatMap((list) => list.findLast(({ size }) => !size) ?? list.at(-1) ?? [])[0];
  const quantities = fields.flatMap(quantitiesOf);
  return { fields, quantities, emit, escape: scheme === undefined ? undefined : ESCAPES[scheme], body };
}
