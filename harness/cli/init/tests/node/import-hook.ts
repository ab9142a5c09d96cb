// The tap's part in `import`. It runs in a thread of its own.
import type { LoadHook } from 'node:module';
import { fileURLToPath } from 'node:url';
import { isOwn, rebindExports } from './modules.ts';

export const load: LoadHook = async (url, context, next) => {
  const loaded = await next(url, context);
  const file = url.startsWith('file:') ? fileURLToPath(url) : '';
  if (!isOwn(file) || !loaded.source || /^(commonjs|json|wasm)/.test(loaded.format ?? '')) return loaded;
  const { source } = loaded;
  return {
    ...loaded,
    source: rebindExports(typeof source === 'string' ? source : new TextDecoder().decode(source), file),
  };
};
