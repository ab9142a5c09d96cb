import type { Operation, Value } from '../../core/script.ts';
import { OPERATIONS, type Parameter } from './operations.ts';

function literal(parameter: Parameter | undefined, value: Value): string {
  if (parameter === 'bytes') return `hex('${value}')`;
  return parameter === 'long' ? `${value}n` : JSON.stringify(value);
}

/** A call as an expression. */
export function printCall({ op, on = 'alloc', with: other, args = [] }: Operation): string {
  const parameters = OPERATIONS.get(op)?.parameters ?? [];
  const given = [...(other ? [other] : []), ...args.map((value, index) => literal(parameters[index], value))];
  return `${on}.${op}(${given.join(', ')})`;
}

export function printStatement(call: Operation): string {
  return `${call.as ? `const ${call.as} = ` : ''}${printCall(call)};`;
}
