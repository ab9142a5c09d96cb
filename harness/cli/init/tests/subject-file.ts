// The text of the subjects that come from tests.
import { isUtf8 } from 'node:buffer';
import { spelt } from '../../../engine/streams/declarations.ts';
import type { Needs } from '../../../run/worker/tools/samples.ts';
import { importPath, quoted } from '../subject-text.ts';
import type { Import, Way } from './sighting.ts';

export interface Plan {
  name: string;
  /** `python` or `jvm`, with the fields that do not depend on the way. Nothing for JavaScript. */
  host?: [field: string, fields: NonNullable<Way['fields']>];
  way: Way;
  samples: Buffer[];
  needs?: Needs;
  traits?: Record<string, string>;
}

/** A longer sample goes into a file of its own. */
const LONGEST_INLINE = 160;

/** Code in another language has quotes of its own. */
const code = (text: string): string => (text.includes("'") ? JSON.stringify(text) : quoted(text));
const listed = (value: string | string[] | boolean): string =>
  Array.isArray(value) ? `[${value.map(code).join(', ')}]` : typeof value === 'string' ? code(value) : String(value);
const block = (open: string, lines: readonly string[], close: string): string[] => [
  open,
  ...lines.map((line) => `  ${line}`),
  close,
];

function sampleText(sample: Buffer): string {
  const text = sample.toString();
  // Text that looks like hex would be warned of.
  const isText = isUtf8(sample) && !/[^\P{C}\r\n\t]|^[\s\da-fx,:\\]*$/iu.test(text);
  return isText ? quoted(text) : `{ hex: '${sample.toString('hex')}' }`;
}

const samplePath = ({ name }: Plan, index: number): string => `samples/${name}-${index + 1}.hex`;

/** By their paths from the subject's folder. They are in hex, which git leaves as it is. */
export function sampleFiles(plan: Plan): [path: string, text: string][] {
  return plan.samples.flatMap((sample, index): [string, string][] =>
    sample.length > LONGEST_INLINE
      ? [[samplePath(plan, index), sample.toString('hex').replace(/.{1,64}/g, '$&\n')]]
      : [],
  );
}

function fieldsOf(plan: Plan, inline: boolean): string[] {
  const { name, host, way, samples, needs, traits = {} } = plan;
  const written = samples.map((sample, index) =>
    inline || sample.length <= LONGEST_INLINE
      ? `${sampleText(sample)},`
      : `{ file: ${quoted(samplePath(plan, index))} },`,
  );
  const pinned = Object.entries(traits).map(([trait, value]) => `${trait}: ${quoted(value)}`);
  const hosted = Object.entries({ ...host?.[1], ...way.fields }).map(([field, value]) => `${field}: ${listed(value)},`);
  return [
    `name: ${quoted(name)},`,
    ...(host ? block(`${host[0]}: {`, [...hosted, ...(way.whole ? ['whole: true,'] : [])], '},') : (way.lines ?? [])),
    ...(needs && spelt(needs) ? [`${spelt(needs)},`] : []),
    ...(needs?.output ? [`output: '${needs.output}',`] : []),
    ...(pinned.length ? ['// How it behaves today. A change is a finding.', `traits: { ${pinned.join(', ')} },`] : []),
    ...block('samples: [', written, '],'),
  ];
}

function importLine({ file, exported, local }: Import, folder: string): string {
  const binding = exported === 'default' ? local : `{ ${exported === local ? local : `${exported} as ${local}`} }`;
  return `import ${binding} from ${quoted(importPath(folder, file))};`;
}

/** A subject file in `folder`. With `inline`, it needs no sample files. */
export function subjectFile(plans: readonly Plan[], folder: string, inline = false): string {
  const imports = new Map(
    plans.flatMap(({ way }) => way.imports ?? []).map((each) => [each.local, importLine(each, folder)]),
  );
  const [open, close] = plans[0].host ? '{}' : ['defineSubject({', '})'];
  const head = plans[0].host ? [] : ["import { defineSubject } from 'framecheck';", ...imports.values(), ''];
  const subjects = plans.flatMap((plan) => block(open, fieldsOf(plan, inline), `${close},`));
  const body =
    plans.length > 1
      ? block('export default [', subjects, '];')
      : block(`export default ${open}`, fieldsOf(plans[0], inline), `${close};`);
  return `${[...head, ...body].join('\n')}\n`;
}
