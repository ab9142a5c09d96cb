import {
  constants,
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readlinkSync,
  realpathSync,
  statSync,
  symlinkSync,
  utimesSync,
} from 'node:fs';
import { join, resolve } from 'node:path';
import { pathWithin } from '../../core/earlier-copy.ts';

/**
 * Copies the folder at `path` in one tree to the same path in another, without the entries that `skips` names. A link
 * that leads into the first tree is made to lead into the second. Times are kept, since build tools go by them.
 */
export function copyTree(from: string, to: string, path: string, skips: (name: string) => boolean): void {
  const [real, target] = [realpathSync(join(from, path)), join(to, path)];
  const copy = (source: string, folder: string): void => {
    mkdirSync(folder, { recursive: true });
    for (const entry of readdirSync(source, { withFileTypes: true })) {
      const [original, made] = [source, folder].map((each) => join(each, entry.name));
      if (skips(entry.name)) continue;
      if (entry.isDirectory()) copy(original, made);
      else if (entry.isSymbolicLink()) {
        const end = resolve(source, readlinkSync(original));
        const [inFolder, inTree] = [pathWithin(real, end), pathWithin(from, end)];
        const moved = inTree !== undefined && existsSync(join(to, inTree)) ? join(to, inTree) : end;
        symlinkSync(inFolder === undefined ? moved : join(target, inFolder), made, 'junction');
      } else if (entry.isFile()) {
        copyFileSync(original, made, constants.COPYFILE_FICLONE);
        const { atimeMs, mtimeMs } = statSync(original);
        utimesSync(made, atimeMs / 1000, mtimeMs / 1000);
      }
    }
  };
  copy(real, target);
}
