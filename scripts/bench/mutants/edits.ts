// Changes to a source file: those of one token, and one that does no harm.
import { type AnyNode, type Options, parse, type Token, tokTypes } from 'acorn';

export interface Mutant {
  file: string;
  line: number;
  start: number;
  end: number;
  replacement: string;
}

const SWAPS: Record<string, string[]> = {
  '+': ['-'],
  '-': ['+'],
  '*': ['/', '+'],
  '/': ['*'],
  '%': ['*'],
  '<': ['<=', '>'],
  '<=': ['<', '>'],
  '>': ['>=', '<'],
  '>=': ['>', '<'],
  '===': ['!=='],
  '!==': ['==='],
  '==': ['!='],
  '!=': ['=='],
  '&&': ['||'],
  '||': ['&&'],
  '&': ['|'],
  '|': ['&'],
  '^': ['|'],
  '<<': ['>>'],
  '>>': ['<<'],
  '>>>': ['<<'],
  '+=': ['-=', '='],
  '-=': ['+=', '='],
  '*=': ['+='],
  '|=': ['&='],
  '++': ['--'],
  '--': ['++'],
  '!': [''],
  true: ['false'],
  false: ['true'],
  null: ['undefined'],
};

function read(source: string): { tree: AnyNode; tokens: Token[] } {
  const tokens: Token[] = [];
  const sourceType = /^(import|export) /m.test(source) ? 'module' : 'script';
  const options: Options = { ecmaVersion: 'latest', sourceType, locations: true, onToken: tokens };
  return { tree: parse(source, options), tokens };
}

function replacementsOf({ type }: Token, text: string): string[] {
  if (type === tokTypes.num) return Number.isNaN(Number(text)) ? [] : [1, -1].map((step) => `(${Number(text) + step})`);
  if (type === tokTypes.string) return [`${text.slice(0, -1)}x${text[0]}`];
  return type !== tokTypes.template && Object.hasOwn(SWAPS, text) ? SWAPS[text] : [];
}

/** For each operator, number, string, boolean and null of a file, the ways to change it. */
export function mutantsOf(file: string, source: string): Mutant[][] {
  return read(source)
    .tokens.map((token) => {
      const { start, end, loc } = token;
      const line = loc?.start.line ?? 0;
      return replacementsOf(token, source.slice(start, end)).map((replacement) => ({
        file,
        line,
        start,
        end,
        replacement,
      }));
    })
    .filter((ways) => ways.length > 0);
}

export const applied = (
  source: string,
  { start, end, replacement }: Pick<Mutant, 'start' | 'end' | 'replacement'>,
): string => source.slice(0, start) + replacement + source.slice(end);

/** Renames the most used variable whose name is never a key or a shorthand property. */
function renamed(source: string): string {
  const { tokens } = read(source);
  const text = (index: number): string => source.slice(tokens[index]?.start ?? 0, tokens[index]?.end ?? 0);
  const usesOf = (name: string): number[] =>
    [...tokens.keys()].filter(
      (index) => text(index) === name && tokens[index].type === tokTypes.name && !text(index - 1).endsWith('.'),
    );
  const mayBeKey = (index: number): boolean => /^[{},;]$/.test(text(index - 1)) && /^[:,}(]$/.test(text(index + 1));
  const names = new Set([...tokens.keys()].filter((index) => /^(const|let|var)$/.test(text(index - 1))).map(text));
  const [uses] = [...names]
    .map(usesOf)
    .filter((each) => !each.some(mayBeKey))
    .sort((a, b) => b.length - a.length);
  return uses.reduceRight(
    (result, index) => applied(result, { ...tokens[index], replacement: `${text(index)}Renamed` }),
    source,
  );
}

const isFunction = (node?: AnyNode | null): boolean =>
  node?.type === 'VariableDeclaration'
    ? isFunction(node.declarations[0].init)
    : /^(MethodDefinition|(Arrow)?Function(Declaration|Expression))$/.test(node?.type ?? '') ||
      (node?.type === 'Property' && isFunction(node.value));

/** Two functions that stand side by side. */
function neighbours(node: object): [AnyNode, AnyNode] | undefined {
  const children = Object.values(node).filter((child) => typeof child === 'object' && child !== null);
  const index = Array.isArray(node)
    ? children.findIndex((child, at) => isFunction(child) && isFunction(children[at + 1]))
    : -1;
  return index >= 0 ? [children[index], children[index + 1]] : children.map(neighbours).find(Boolean);
}

/** Renames a variable, swaps two functions and adds comments. */
export function harmlesslyEdited(original: string): string {
  const source = renamed(original);
  const pair = neighbours(read(source).tree);
  if (!pair) throw new Error('found no two functions to swap');
  const [first, second] = pair.map(({ start, end }) => `// Moved.\n${source.slice(start, end)}`);
  const replacement = second + source.slice(pair[0].end, pair[1].start) + first;
  return `// A new first line.\n${applied(source, { start: pair[0].start, end: pair[1].end, replacement })}`;
}
