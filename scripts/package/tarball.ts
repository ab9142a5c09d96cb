import { cpSync, symlinkSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { Shell } from './commands.ts';

/** What is installed or built, and so is no input of the package. */
const NOT_SOURCE = /^(\.git|\.venv|dist|node_modules|reports|target)$/;

export interface Tarball {
  path: string;
  files: number;
  unpackedBytes: number;
}

/** Packs a copy of the checkout, in `folder`. Packing rebuilds dist, and tests may be using the checkout's own. */
export function pack(folder: string): Tarball {
  const copy = new Shell(join(folder, 'checkout'));
  const filter = (path: string): boolean => !NOT_SOURCE.test(basename(path));
  cpSync('.', copy.folder, { recursive: true, filter });
  symlinkSync(resolve('node_modules'), join(copy.folder, 'node_modules'), 'junction');
  const [packed] = JSON.parse(copy.run(['npm', 'pack', '--json', '--pack-destination', folder]));
  return { path: join(folder, packed.filename), files: packed.entryCount, unpackedBytes: packed.unpackedSize };
}
