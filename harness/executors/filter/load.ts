import { dirname } from 'node:path';
import { A_NAME, checkFields, type FieldRule, oneOf } from '../../core/fields.ts';
import { at, isRecord } from '../../core/problem.ts';
import type { Filter, FilterSubject } from '../../subjects/kinds/filter.ts';
import { validateSubject } from '../../subjects/validate.ts';
import { filesOfCommand } from '../command-files.ts';
import type { LoadedCode, LoadedSubject } from '../loaded.ts';
import { COMMAND_RULES } from '../process/load.ts';
import { SHARED_RULES, sharedFieldsOf } from '../process/subject.ts';
import { FilterExecutor } from './executor.ts';
import { FRAME_READERS } from './frames.ts';
import { SEES_PROCESSES } from './pause.ts';

const FILTER_RULES: Record<keyof Filter, FieldRule> = {
  command: COMMAND_RULES.command,
  env: COMMAND_RULES.env,
  frames: oneOf(...Object.keys(FRAME_READERS)),
  crashes: [
    'a list of exit codes',
    (value) => Array.isArray(value) && value.every((code) => Number.isInteger(code) && code > 0),
  ],
};

// A filter is told of no options, so none can vary.
const { varies: _varies, output: _output, classify: _classify, ...SHARED } = SHARED_RULES;
const RULES: Record<keyof FilterSubject, FieldRule> = {
  ...SHARED,
  name: A_NAME,
  filter: ['an object, such as { command }', isRecord],
};

const NOTE = `Cuts are writes to its stdin, each after ${SEES_PROCESSES ? 'it has gone idle' : 'a fixed pause'}. It may read several at once, so a pass does not show that its decoder saw them. Empty chunks, promptness and growth are not tested.`;

export function loadFilter(written: Record<string, unknown>, file: string): LoadedSubject {
  checkFields(written, RULES, ['name', 'filter']);
  const { name, filter, format } = written as unknown as FilterSubject;
  at('filter', () => checkFields({ ...filter }, FILTER_RULES, ['command']));
  const output = filter.frames === 'stream' && format === undefined ? { output: 'stream' } : {};
  // The factory only says which role it has.
  const [loaded] = validateSubject({ name, ...sharedFieldsOf(written), ...output, decoder(): void {} }, dirname(file));
  const code = async (): Promise<LoadedCode> => ({
    files: filesOfCommand({ command: filter.command, cwd: dirname(file) }),
  });
  return { ...loaded, code, notes: [NOTE], executor: () => new FilterExecutor(filter, dirname(file)) };
}
