// The bundle is a script and not a module, so it cannot `import` by itself. This file stays outside it.

export function importModule(url: string): Promise<{ default?: unknown }> {
  return import(url);
}
