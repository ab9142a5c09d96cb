import { relative, sep } from 'node:path';
import type { Ports } from '../../subjects/samples/stream.ts';
import type { Decoder } from './find-decoders.ts';

/** One way to write the subject. */
export interface Draft {
  decoder: Decoder;
  samples: ({ file: string } & Ports)[];
  format?: string;
  traits?: Record<string, string>;
}

const quoted = (text: string): string => `'${JSON.stringify(text).slice(1, -1).replaceAll("'", "\\'")}'`;

export function subjectName({ name }: Decoder): string {
  const words = name.replace(/([a-z\d])([A-Z])/g, '$1 $2').match(/[a-z\d]+/gi) ?? ['decoder'];
  return words.join('-').toLowerCase();
}

/** The text of a subject file in `folder`. */
export function subjectText({ decoder, samples, format, traits = {} }: Draft, folder: string): string {
  const near = (file: string): string => relative(folder, file).split(sep).join('/');
  const { name, exported, file } = decoder;
  const binding = exported === 'default' ? name : `{ ${exported === name ? name : `${exported} as ${name}`} }`;
  // A .js name for a .ts file suits every setting of tsc.
  const source = near(file)
    .replace(/\.([cm]?)tsx?$/, '.$1js')
    .replace(/^(?!\.\.\/)/, './');
  const listed = samples.map(({ file, ...ports }) => {
    const sides = Object.entries(ports).map(([side, port]) => `, ${side}: ${port}`);
    return `  { file: ${quoted(near(file))}${sides.join('')} },`;
  });
  const pinned = Object.entries(traits).map(([trait, value]) => `  ${trait}: ${quoted(value)},`);
  const fields = [
    `name: ${quoted(subjectName(decoder))},`,
    ...(format ? [`format: ${quoted(format)},`] : []),
    ...(listed.length ? ['samples: [', ...listed, '],'] : []),
    ...(listed.length || format
      ? []
      : ["// Add whole messages: 'text', { hex: '02 61 62' } or { file: '../login.pcap', to: 9000 }.", 'samples: [],']),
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

export function configText(subject: string): string {
  return `import { defineConfig } from 'framecheck';

export default defineConfig({
  subjects: [${quoted(subject)}],
});
`;
}
