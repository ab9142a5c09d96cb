import { chunksOf, type StreamCase } from './case.ts';
import type { Expected, Format, Role, Traits } from './format.ts';
import { resolveOptions } from './options.ts';

/** What the format says must come of a case. */
export function modelOf(
  format: Format,
  test: Pick<StreamCase, 'options' | 'input' | 'ends'> & { role: Role },
  traits: Traits,
): Expected[] {
  const options = resolveOptions(format, test.options);
  if (test.role === 'decode') return format.model(test.input, options, traits);
  return format.encoding?.model(chunksOf(test), options, traits) ?? [{ unspecified: true }];
}
