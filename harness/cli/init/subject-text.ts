import type { Ports } from '../../samples/stream.ts';
import type { Decoder } from './find-decoders.ts';
import { pathFrom } from './project.ts';

/** One way to write the subject. */
export interface Draft {
  decoder: Decoder;
  samples: ({ file: string } & Ports)[];
  format?: string;
  traits?: Record<string, string>;
}

export const quoted = (text: string): string =>
  `'${JSON.stringify(text)
    .slice(1, -1)
    .replace(/\\.|'/g, (found) => ({ '\\"': '"', "'": "\\'" })[found] ?? found)}'`;

export function subjectName({ name }: { name: string }): string {
  const words = name.replace(/([a-z\d])([A-Z])/g, '$1 $2').match(/[a-z\d]+/gi) ?? ['decoder'];
  return words.join('-').toLowerCase();
}

/** The fields that say what a subject in `folder` reads. */
export function inputLines({ samples, format }: Pick<Draft, 'samples' | 'format'>, folder: string): string[] {
  const listed = samples.map(({ file, ...ports }) => {
    const sides = Object.entries(ports).map(([side, port]) => `, ${side}: ${port}`);
    return `  { file: ${quoted(pathFrom(folder, file))}${sides.join('')} },`;
  });
  return [
    ...(format ? [`format: ${quoted(format)},`] : []),
    ...(listed.length ? ['samples: [', ...listed, '],'] : []),
    ...(listed.length || format
      ? []
      : ["// Add whole messages: 'text', { hex: '02 61 62' } or { file: '../login.pcap', to: 9000 }.", 'samples: [],']),
  ];
}

/** How a subject in `folder` imports a file. A .js name for a .ts file suits every setting of tsc. */
export function importPath(folder: string, file: string): string {
  return pathFrom(folder, file)
    .replace(/\.([cm]?)tsx?$/, '.$1js')
    .replace(/^(?!\.\.\/)/, './');
}

/** The text of a subject file in `folder`. */
export function subjectText({ decoder, samples, format, traits = {} }: Draft, folder: string): string {
  const { name, exported, file } = decoder;
  const binding = exported === 'default' ? name : `{ ${exported === name ? name : `${exported} as ${name}`} }`;
  const source = importPath(folder, file);
  const pinned = Object.entries(traits).map(([trait, value]) => `  ${trait}: ${quoted(value)},`);
  const fields = [
    `name: ${quoted(subjectName(decoder))},`,
    ...inputLines({ samples, format }, folder),
    ...(pinned.length ? ['// How it behaves today. A change is a finding.', 'traits: {', ...pinned, '},'] : []),
    ...decoder.lines,
  ];
  return `import { defineSubject } from 'framecheck';
import ${binding} from ${quoted(source)};

export default defineSubject({
${fields.map((line) => `  ${line}`).join('\n')}
});
`;
}

export function configText(subjects: readonly string[], build?: string): string {
  return `import { defineConfig } from 'framecheck';

export default defineConfig({
  subjects: [${subjects.length > 3 ? `\n${subjects.map((path) => `    ${quoted(path)},\n`).join('')}  ` : subjects.map(quoted).join(', ')}],${build ? `\n  build: ${quoted(build)},` : ''}
});
`;
}
