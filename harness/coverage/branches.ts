// Says what each counter stands for, in the terms of the user's source.
import type { AnyNode as Node, Token } from 'acorn';
import { digestOf } from '../core/work-cache.ts';
import { FunctionNames } from './function-names.ts';
import type { Origins } from './origins.ts';

export interface Branch {
  /** From here to `endLine` is the code that runs when the counter is hit. A way with no code has the line of its test. */
  line: number;
  endLine: number;
  /** The nearest enclosing function that has a name, such as `Parser.write`. */
  fn: string | undefined;
  /** Unique in its file. It stays the same when lines move, or comments, blank space or other functions change. */
  key: string;
  /** It lies outside any function, or in one that is called where it is written. */
  loadTime: boolean;
  /** The line of each of its own operations and constants, without those of the branches inside it. */
  operations?: number[];
  /** For a guard that returns, throws, breaks or continues: the key of the branch whose rest it skips. */
  leaves?: string;
}

/** Counter slot `firstSlot + i` is `branches[i]`. */
export interface InstrumentedModule {
  file: string;
  /** Where a file is loaded in parts, such as its classes, the name of this one. */
  part?: string;
  firstSlot: number;
  branches: readonly Branch[];
}

export interface Span {
  start: number;
  end: number;
}

interface Scope {
  fn: string | undefined;
  /** What the keys of its branches are made from. */
  identity: string;
  loadTime: boolean;
}

const OPERATION =
  /^((Call|New|Assignment|Update|Binary|Logical|Unary|Member|Yield)Expression|(If|Switch|While|For|ForIn|ForOf|Throw)Statement|(Template)?Literal)$/;
const EXIT = /^(Return|Throw|Break|Continue)Statement$/;

/** Enough to tell the branches of one function apart, and few enough that a long chain of tests costs no more. */
const TOKENS_IN_KEY = 24;

/** The index of the first item that is not `before`, in a list where all those come first. */
function partition<T>(items: readonly T[], before: (item: T) => boolean): number {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (before(items[middle])) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The branches of one script, in the order in which they are added. */
export class BranchTable {
  readonly branches: (Branch & { file: string })[] = [];
  readonly tokens: Token[] = [];
  readonly names = new FunctionNames();
  readonly #source: string;
  readonly #file: string;
  readonly #origins: Origins;
  readonly #lineStarts: number[];
  readonly #repeats = new Map<string, number>();
  /** The branches whose code the walk is in, the innermost last. */
  readonly #open: { branch: Branch & { file: string }; kind: string; end: number }[] = [];
  /** The parts of the calls by which a compiler names functions. */
  readonly #naming = new Set<Node>();
  #scope: Scope = { fn: undefined, identity: '', loadTime: true };

  constructor(source: string, file: string, origins: Origins) {
    this.#source = source;
    this.#file = file;
    this.#origins = origins;
    const breaks = source.matchAll(/\r\n?|[\n\u2028\u2029]/g);
    this.#lineStarts = [0, ...Array.from(breaks, (found) => found.index + found[0].length)];
  }

  positionOf(offset: number): { line: number; column: number } {
    const line = partition(this.#lineStarts, (start) => start <= offset);
    return { line, column: offset - this.#lineStarts[line - 1] };
  }

  /** Whether a compiler added this statement: a helper function, or its list of exports. */
  isMadeUp({ start, end }: Span): boolean {
    return (
      ['__export(', '0 && (module.exports'].some((text) => this.#source.startsWith(text, start)) ||
      this.#origins.isMadeUp(this.positionOf(start).line, this.positionOf(end).line)
    );
  }

  /** Must be told of each node, in the order of the source. */
  see(node: Node): void {
    this.names.see(node);
    this.#closeBefore(node.start);
    const { branch, kind } = this.#open.at(-1) ?? {};
    if (!branch) return;
    if (node.type === 'CallExpression' && node.callee.type === 'Identifier' && node.callee.name === '__name')
      this.#naming.add(node).add(node.arguments[1]);
    if (EXIT.test(node.type) && (kind === 'then' || kind === 'else')) branch.leaves = this.#open.at(-2)?.branch.key;
    const givesValue = node.type === 'ReturnStatement' && node.argument;
    if (!(OPERATION.test(node.type) || givesValue) || this.#naming.has(node)) return;
    const { line, column } = this.positionOf(node.start);
    const origin = this.#origins.of(line, column);
    if (origin?.file === branch.file) branch.operations?.push(origin.line);
  }

  #closeBefore(offset: number): void {
    while ((this.#open.at(-1)?.end ?? Number.POSITIVE_INFINITY) <= offset) this.#open.pop();
  }

  /** The branches that `work` adds belong to this function. */
  within(node: Node, work: () => void): void {
    const outer = this.#scope;
    const name = this.names.of(node);
    const isScope = this.names.isCalledAtOnce(node);
    this.#scope = {
      fn: name ?? outer.fn,
      identity: name ?? `${outer.fn} ${isScope ? '' : this.#wordsOf(node)}`,
      loadTime: outer.loadTime && isScope,
    };
    work();
    this.#scope = outer;
  }

  /** Adds the way called `kind` that is decided by `test` and runs `code`. Returns its index. */
  add(kind: string, test: Span | undefined, code: Span): number {
    const [first, last] = [code.start, Math.max(code.start, code.end - 1)].map((offset) => {
      const { line, column } = this.positionOf(offset);
      return this.#origins.of(line, column);
    });
    const { file, line } = first ?? last ?? { file: this.#file, line: 1 };
    const { fn, identity, loadTime } = this.#scope;
    const what = `${identity}\n${kind}\n${test ? this.#wordsOf(test) : ''}`;
    const repeat = this.#repeats.get(`${file}\n${what}`) ?? 0;
    this.#repeats.set(`${file}\n${what}`, repeat + 1);
    const key = digestOf(what, String(repeat)).slice(0, 12);
    const endLine = last?.file === file ? Math.max(line, last.line) : line;
    const branch = { file, line, endLine, fn, key, loadTime, operations: code === test ? [line] : [] };
    this.#closeBefore(code.start);
    this.#open.push({ branch, kind, end: code.end });
    return this.branches.push(branch) - 1;
  }

  #wordsOf({ start, end }: Span): string {
    const first = partition(this.tokens, (token) => token.start < start);
    const tokens = this.tokens.slice(first, first + TOKENS_IN_KEY).filter((token) => token.end <= end);
    // A compiler numbers a variable when another function's name is the same.
    return tokens
      .map((token) => this.#source.slice(token.start, token.end).replace(/^([a-z_$]+)\d+$/i, '$1'))
      .join(' ');
  }
}
