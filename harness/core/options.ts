import { isUtf8 } from 'node:buffer';
import { toBuffer } from './bytes.ts';
import type { Format, OptionSpec, Options, Role, Traits } from './format.ts';
import { at, isRecord, messageOf, Problem, unknown, wanted } from './problem.ts';

export function specsOf(format: Format, role?: Role): [string, OptionSpec][] {
  const specs = Object.entries((format.options ?? {}) as Record<string, OptionSpec>);
  return specs.filter(([, spec]) => !role || !spec.role || spec.role === role);
}

/** Checks and converts options as a user wrote them. */
export function parseOptions(format: Format, written: unknown): Options {
  if (!isRecord(written)) throw wanted('an object', written);
  const specs = new Map(specsOf(format));
  const options: Record<string, unknown> = {};
  for (const [name, value] of Object.entries(written)) {
    const spec = specs.get(name);
    if (!spec) throw unknown(`${format.name} option`, name, [...specs.keys()]);
    if (value === undefined || value === null) continue;
    try {
      options[name] = spec.parse ? spec.parse(value) : value;
    } catch (error) {
      throw new Problem(`${name}: ${messageOf(error)}`);
    }
  }
  return options;
}

/** Fills in the defaults. */
export function resolveOptions(format: Format, given: Options): Options {
  const options: Record<string, unknown> = {};
  for (const [name, spec] of specsOf(format)) {
    options[name] = given[name] ?? (typeof spec.default === 'function' ? spec.default(options) : spec.default);
  }
  return options;
}

function missingFrom(format: Format, given: Options): string | undefined {
  return specsOf(format).find(([name, spec]) => spec.required && given[name] === undefined)?.[0];
}

/** Raises a problem unless every option that has no default is given. */
export function complete(format: Format, given: Options): Options {
  const missing = missingFrom(format, given);
  if (missing) throw new Problem(`${format.name} needs the option "${missing}"`);
  return given;
}

/** Whether the harness may choose these options of its own accord. */
export function sensible(format: Format, given: Options): boolean {
  return !missingFrom(format, given) && (format.sensible?.(resolveOptions(format, given)) ?? true);
}

/** An option's value as JSON. Bytes become a string where they are text, and `{ hex }` otherwise. */
export function storeOption(value: unknown): unknown {
  if (value instanceof Uint8Array) {
    const bytes = toBuffer(value);
    return isUtf8(bytes) ? bytes.toString() : { hex: bytes.toString('hex') };
  }
  return Array.isArray(value) ? value.map(storeOption) : value;
}

/** The options that matter to a role, with their defaults, as JSON. */
export function storeOptions(format: Format, given: Options, role?: Role): Options {
  const options = resolveOptions(format, given);
  const set = specsOf(format, role).filter(([name]) => options[name] !== undefined);
  return Object.fromEntries(set.map(([name]) => [name, storeOption(options[name])]));
}

export function sameOption(a: unknown, b: unknown): boolean {
  return a === b || JSON.stringify(storeOption(a)) === JSON.stringify(storeOption(b));
}

/** The options that one subject can be run under. */
export class OptionSpace {
  readonly format: Format;
  /** What the subject is fixed to, and a start for what it varies. */
  readonly base: Options;
  readonly varies: readonly string[];

  constructor(format: Format, fixed: Options, varies: readonly string[]) {
    const base = { ...fixed };
    for (const [name, spec] of specsOf(format)) {
      // Not the very simplest value: frames of one byte cannot be cut.
      if (spec.required && varies.includes(name)) base[name] ??= spec.values?.[(spec.values.length - 1) >> 2];
    }
    this.format = format;
    this.base = base;
    this.varies = varies;
  }

  varied(role: Role): [string, OptionSpec][] {
    return specsOf(this.format, role).filter(([name]) => this.varies.includes(name));
  }

  /** Options under which frames have a limit, and the start of a frame that goes on past it. */
  pastLimit(): { options: Options; start: Buffer } | undefined {
    const { format, base, varies } = this;
    const options = base.maxLength === undefined && varies.includes('maxLength') ? { ...base, maxLength: 64 } : base;
    const isLimited = options.maxLength !== undefined && sensible(format, options);
    const start = isLimited ? format.endless?.(resolveOptions(format, options)) : undefined;
    return start && { options, start };
  }

  /** The subject's way of saying `wish`, or nothing if it would need an option that it does not vary. */
  express(wish: Options, role: Role): Options | undefined {
    const { format } = this;
    const options = { ...this.base };
    for (const [name] of this.varied(role)) options[name] = wish[name];
    const [ours, theirs] = [resolveOptions(format, options), resolveOptions(format, wish)];
    const same = specsOf(format, role).every(([name]) => sameOption(ours[name], theirs[name]));
    return same && !missingFrom(format, options) ? options : undefined;
  }
}

export function defaultTraits(format: Format): Traits {
  return Object.fromEntries(Object.entries(format.traits ?? {}).map(([name, spec]) => [name, spec.values[0]]));
}

export function parseTraits(format: Format, written: unknown): Traits {
  if (!isRecord(written)) throw wanted('an object', written);
  const specs = new Map(Object.entries(format.traits ?? {}));
  const traits: Record<string, string> = {};
  for (const [name, value] of Object.entries(written)) {
    const spec = specs.get(name);
    if (!spec) throw unknown(`${format.name} trait`, name, [...specs.keys()]);
    if (value === undefined) continue;
    traits[name] = at(name, () => {
      if (typeof value !== 'string' || !spec.values.includes(value)) throw unknown('value', value, spec.values);
      return value;
    });
  }
  return traits;
}
