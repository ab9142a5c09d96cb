import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PACKAGE_ROOT } from '../../core/package.ts';
import { Markup } from '../markup.ts';

/** A file of ours to put in a page, and the hash by which the page's policy allows it and nothing else. */
export function asset(path: string): { content: Markup; hash: string } {
  const text = readFileSync(join(PACKAGE_ROOT, path), 'utf8')
    .replaceAll('\r', '')
    .replace(/^\/\/# sourceMappingURL.*/m, '');
  return { content: new Markup(text), hash: `'sha256-${createHash('sha256').update(text).digest('base64')}'` };
}
