import { existsSync, readFileSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { filesAt, nearPath, onDisk } from '../../core/files.ts';
import { at, Problem } from '../../core/problem.ts';
import { packetsIn } from '../../samples/capture-file.ts';
import { isCapture, MAX_CAPTURE_BYTES, streamsInFile } from '../../samples/sample-file.ts';
import type { Ports } from '../../samples/stream.ts';
import { directionsOf } from '../../samples/tcp-streams.ts';

export interface SampleFile {
  file: string;
  /** The directions that a decoder might read, the likeliest first. */
  directions: Ports[];
}

const MOST_FOUND = 16;

/** A capture of both directions is read to or from its server, which is taken to have the lower port. */
function directionsIn(file: string): Ports[] {
  if (!isCapture(file) || statSync(file).size > MAX_CAPTURE_BYTES) return [{}];
  const all = directionsOf(packetsIn(readFileSync(file)));
  if ((['to', 'from'] as const).some((side) => all.every((each) => each[side] === all[0][side]))) return [{}];
  const busiest = all.reduce((a, b) => (b.segments.length > a.segments.length ? b : a));
  const port = Math.min(busiest.to ?? 0, busiest.from ?? 0);
  return (['to', 'from'] as const)
    .filter((side) => all.some((each) => each[side] === port))
    .map((side) => ({ [side]: port }));
}

function sampleFile(file: string): SampleFile {
  return at(nearPath(file), () => {
    const directions = onDisk('read', () => directionsIn(file));
    if (!streamsInFile(file, directions[0])[0].input.length) throw new Problem('it holds no bytes');
    return { file, directions };
  });
}

/** Those of the files that can be read as samples, and why the others cannot. */
export function usableSamples(files: readonly string[]): { samples: SampleFile[]; skipped: string[] } {
  const more = files.length - MOST_FOUND;
  const skipped = more > 0 ? [`${more} more sample files. Choose with --samples.`] : [];
  const samples = files.slice(0, MOST_FOUND).flatMap((file) => {
    try {
      return sampleFile(file);
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      skipped.push(error.message);
      return [];
    }
  });
  return { samples, skipped };
}

/** Each path is from the working folder, or else from the project. */
export function namedSamples(paths: readonly string[], project: string): SampleFile[] {
  return paths.flatMap((path) => {
    const inProject = !existsSync(path) && existsSync(resolve(project, path));
    const files = filesAt(inProject ? resolve(project, path) : path, /(?<!\.(md|[cm]?[jt]s))$/);
    if (!files.length) throw new Problem(`${path}: it holds no samples`);
    return files.map((file) => sampleFile(resolve(file)));
  });
}
