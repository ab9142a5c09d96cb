import type { Format, OptionSpec } from '../core/format.ts';
import { specsOf, storeOption } from '../core/options.ts';
import { BUFFER_TRAITS } from './buffer/operations.ts';
import { formats } from './registry.ts';

/** A format as plain data. */
export interface Entry {
  name: string;
  summary: string;
  options: { name: string; summary: string; default: string; role?: string }[];
  /** The first value is the default. `unprobed` values have to be declared. */
  traits: { name: string; summary: string; values: readonly string[]; unprobed: readonly string[] }[];
}

function defaultOf({ required, default: value }: OptionSpec): string {
  if (required) return 'required';
  if (typeof value === 'function') return 'derived';
  return value === undefined ? 'none' : JSON.stringify(storeOption(value));
}

function entryOf(format: Format): Entry {
  return {
    name: format.name,
    summary: format.summary ?? '',
    options: specsOf(format).map(([name, spec]) => ({
      name,
      summary: spec.summary ?? '',
      default: defaultOf(spec),
      role: spec.role,
    })),
    traits: Object.entries(format.traits ?? {}).map(([name, { summary = '', values, unprobed = [] }]) => ({
      name,
      summary,
      values,
      unprobed,
    })),
  };
}

const buffer = { name: 'buffer', summary: 'scripts of operations on buffers', traits: BUFFER_TRAITS } as Format;

export const catalogue: readonly Entry[] = [...formats.values(), buffer].map(entryOf);
