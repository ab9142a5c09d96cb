// For `npm run coverage`. Tests then import the built files, which are also what the command and its workers run. So
// V8 counts one script for each source file, and c8 can add up lines, branches and functions exactly.
import { existsSync } from 'node:fs';
import { join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Plugin } from 'vitest/config';

const ROOT = fileURLToPath(new URL('..', import.meta.url));

export const importBuiltFiles: Plugin = {
  name: 'import-built-files',
  enforce: 'pre',
  config: () => ({
    test: {
      // Node loads these itself, so that Vite does not rewrite them.
      server: { deps: { external: [/\/dist\/(harness|impls)\//] } },
      setupFiles: [join(ROOT, 'scripts/write-coverage.ts')],
    },
  }),
  async resolveId(specifier, importer) {
    const resolved = await this.resolve(specifier, importer);
    if (!resolved?.id.endsWith('.ts')) return resolved;
    const built = join(ROOT, 'dist', relative(ROOT, resolved.id)).replace(/\.ts$/, '.js');
    return existsSync(built) ? built : resolved;
  },
};
