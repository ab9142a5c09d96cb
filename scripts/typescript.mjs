// For `node --import`: runs the project's scripts as TypeScript, through the hooks that load subjects.
const { installHooks } = await import(new URL('../dist/harness/subjects/loader/install.js', import.meta.url).href);

installHooks();
