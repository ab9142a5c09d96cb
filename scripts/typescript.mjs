// For `node --import`: runs the project's scripts as TypeScript, through the hooks that load subjects.
import { register } from 'node:module';

register('../dist/harness/subjects/loader/hooks.js', import.meta.url);
