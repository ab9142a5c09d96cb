// Settles which decoder, samples and format the subject has: by the flags, by a search, and by asking.
import { relative } from 'node:path';
import { nearPath } from '../../core/files.ts';
import { at, Problem, unknown } from '../../core/problem.ts';
import { formats } from '../../formats/registry.ts';
import { type Decoder, findDecoders, namedDecoders } from './find-decoders.ts';
import { namedSamples, type SampleFile, usableSamples } from './find-samples.ts';
import { projectFiles } from './project-files.ts';

export interface InitFlags {
  tests?: string;
  timeLimit?: string;
  language?: string;
  decoder?: string;
  samples?: string[];
  format?: string;
  pages?: boolean;
  yes?: boolean;
  force?: boolean;
}

export interface Answers {
  /** The likeliest first. */
  decoders: Decoder[];
  samples: SampleFile[];
  format?: string;
  skipped: string[];
}

/** Gives what `read` makes of the user's answer, or nothing if they take the `offer`. */
export type Ask = <T>(question: string, offer: string, read: (answer: string) => T) => Promise<T | undefined>;

/** As `--decoder` takes it. */
export const labelOf = ({ file, exported }: Decoder): string => `${nearPath(file)}:${exported}`;

export function formatNamed(name: string): string {
  if (!formats.has(name)) throw unknown('format', name, [...formats.keys()]);
  return name;
}

export async function answersFor(project: string, flags: InitFlags, ask?: Ask): Promise<Answers> {
  const settle = async <W, T>(
    flag: string,
    written: W | undefined,
    read: (written: W) => T,
    otherwise: () => Promise<T>,
  ): Promise<T> => (written === undefined ? otherwise() : at(`--${flag}`, () => read(written)));
  const files = projectFiles(project);
  const skipped = files.partial ? ['the deepest folders, since the project is large'] : [];

  const readDecoder = (written: string): Decoder[] => namedDecoders(written, project, files.sources);
  const decoders = await settle('decoder', flags.decoder, readDecoder, async () => {
    const found = findDecoders(files.sources);
    const offer = found.length ? found.slice(0, 4).map(labelOf).join(' or ') : 'an example';
    return (await ask?.('Decoder, as FILE or FILE:EXPORT', offer, readDecoder)) ?? found;
  });
  if (!decoders.length) {
    if (flags.samples || flags.format)
      throw new Problem(`no decoder was found in ${relative('', project) || '.'}. Name it with --decoder FILE:EXPORT.`);
    return { decoders, samples: [], skipped };
  }

  const readSamples = (paths: string[]): SampleFile[] => namedSamples(paths, project);
  const samples = await settle('samples', flags.samples, readSamples, async () => {
    const found = usableSamples(files.samples);
    const offer = found.samples.map(({ file }) => nearPath(file)).join(', ') || 'none';
    const named = await ask?.('Samples, as a file or a folder', offer, (path) => readSamples([path]));
    if (!named) skipped.push(...found.skipped);
    return named ?? found.samples;
  });
  const format = await settle<string, string | undefined>('format', flags.format, formatNamed, async () =>
    ask?.('Built-in format, such as line or length-field', 'none', formatNamed),
  );
  return { decoders, samples, format, skipped };
}
