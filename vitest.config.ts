import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import { importBuiltFiles } from './scripts/vitest-coverage.ts';

const source = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

export default defineConfig({
  plugins: process.env.NODE_V8_COVERAGE ? [importBuiltFiles] : [],
  resolve: {
    alias: [
      { find: /^framecheck$/, replacement: source('harness/index.ts') },
      { find: /^framecheck\/reference$/, replacement: source('impls/reference/index.ts') },
    ],
  },
  test: {
    include: ['{harness,impls,scripts,vectors,docs}/**/*.test.ts'],
    tags: [{ name: 'slow', description: 'Searches that take a minute, and sweeps over every faulty subject.' }],
    // With extra certificates, each start of Node parses all of them. No test needs any.
    env: { NODE_EXTRA_CA_CERTS: '' },
    testTimeout: 600_000,
    hookTimeout: 600_000,
    // The command's runs have one job each, and spend some of their time waiting.
    maxWorkers: '150%',
  },
});
