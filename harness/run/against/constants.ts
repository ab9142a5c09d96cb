// Works out the constant expressions in a line of source, in any language of the C family or like Python.

/** Gives the value of a name, if it is a constant. */
export type Lookup = (name: string) => number | undefined;

const TOKEN = /\d[\w']*(?:\.\d+)?|[a-z_$][\w$]*(?:(?:\.|::)[a-z_$][\w$]*)*|\*\*|<<|>>|\/\/|\S/gi;
const CAST = /^(int|long|short|u?int\d*(_t)?|size_t|[ui](8|16|32|64|size))$/;
const BUILT_IN: readonly [RegExp, number][] = [
  [/^(Byte\.MAX_VALUE|i8::MAX|math\.MaxInt8|INT8_MAX)$/, 127],
  [/^(u8::MAX|math\.MaxUint8|UINT8_MAX)$/, 255],
  [/^(Short\.MAX_VALUE|i16::MAX|math\.MaxInt16|INT16_MAX)$/, 32_767],
  [/^(Character\.MAX_VALUE|u16::MAX|math\.MaxUint16|UINT16_MAX)$/, 65_535],
];

type Operator = [precedence: number, apply: (a: number, b: number) => number];
const SHIFT: Operator = [1, (a, b) => a * 2 ** b];
const DIVIDE: Operator = [3, (a, b) => Math.floor(a / b)];
const SUMS = 2;
const OPERATORS = new Map<string, Operator>([
  ['<<', SHIFT],
  ['shl', SHIFT],
  ['>>', [1, (a, b) => Math.floor(a / 2 ** b)]],
  ['+', [SUMS, (a, b) => a + b]],
  ['-', [SUMS, (a, b) => a - b]],
  ['*', [3, (a, b) => a * b]],
  ['/', DIVIDE],
  ['//', DIVIDE],
  ['**', [4, (a, b) => a ** b]],
]);

/** A line without comments and strings. A string that holds a size, such as '8mb', leaves its value. */
export function codeOf(line: string, file: string): string {
  if (/^\s*\*( |\/|$)/.test(line) && !/^\s*\* [\d(]/.test(line)) return '';
  const comment = /\.(py|rb|ya?ml|toml|properties|conf)$/.test(file) ? '#.*' : String.raw`\/\/.*|\/\*.*?(?:\*\/|$)`;
  return line.replace(
    new RegExp(String.raw`(["'])((?:\\.|(?!\1)[^\\])*)\1(\s*:)?|${comment}`, 'g'),
    (_, _quote, text = '', key) => {
      const [, digits, unit = ''] = /^(\d+)\s*(?:([km])i?)?b?$/i.exec(text) ?? [];
      if (digits) return ` ${Number(digits) * 1024 ** ' km'.indexOf(unit.toLowerCase() || ' ')} `;
      return key && /^\w+$/.test(text) ? `${text}:` : ' ';
    },
  );
}

/** The names in some code, each without what qualifies it. */
export function namesIn(code: string): string[] {
  return code.match(/(?<![\w$])[a-z_$][\w$]*(?![\w$]|\.[a-z_$]|::)/gi) ?? [];
}

interface Parsed {
  value: number;
  /** The index of the token after it. */
  end: number;
}

class Parser {
  /** The operands of sums, either of which may be the size that matters. */
  readonly terms: number[] = [];
  readonly tokens: readonly string[];
  readonly #lookup: Lookup;

  constructor(code: string, lookup: Lookup) {
    this.tokens = code.match(TOKEN) ?? [];
    this.#lookup = lookup;
  }

  /** The longest constant expression that starts at a token. */
  expression(at: number, least = 1): Parsed | undefined {
    let left = this.#atom(at);
    while (left) {
      const token = this.tokens[left.end];
      const [precedence = 0, apply] = OPERATORS.get(token) ?? [];
      const right = precedence >= least && this.expression(left.end + 1, precedence + (token === '**' ? 0 : 1));
      if (!right || !apply) break;
      if (precedence === SUMS) this.terms.push(left.value, right.value);
      left = { value: apply(left.value, right.value), end: right.end };
    }
    return left;
  }

  #atom(at: number): Parsed | undefined {
    const [token = '', next, third] = this.tokens.slice(at, at + 3);
    if (token === '(' && CAST.test(next) && third === ')') return this.#atom(at + 3);
    if (CAST.test(token) && next === '(') return this.#atom(at + 1);
    if (token === '(') return this.#before(')', at + 1);
    if (/(^|\.)pow$/i.test(token) && next === '(') {
      const base = this.#before(',', at + 2);
      const exponent = base && this.#before(')', base.end);
      return base && exponent && { value: base.value ** exponent.value, end: exponent.end };
    }
    const value = /^\d/.test(token)
      ? Number(token.replace(/[_']/g, '').replace(/([ui](8|16|32|64|size)|[uln]+)$/i, ''))
      : (BUILT_IN.find(([pattern]) => pattern.test(token))?.[1] ?? this.#valueOf(token));
    return value === undefined || Number.isNaN(value) ? undefined : { value, end: at + 1 };
  }

  #valueOf(token: string): number | undefined {
    const [name] = namesIn(token);
    return name === undefined ? undefined : this.#lookup(name);
  }

  #before(closing: string, at: number): Parsed | undefined {
    const inner = this.expression(at);
    return inner && this.tokens[inner.end] === closing ? { value: inner.value, end: inner.end + 1 } : undefined;
  }
}

/** The value of each constant expression in some code, and then of each operand of a sum in them. */
export function constantsIn(code: string, lookup: Lookup): number[] {
  const parser = new Parser(code, lookup);
  const values: number[] = [];
  for (let at = 0; at < parser.tokens.length; ) {
    const parsed = parser.expression(at);
    if (parsed) values.push(parsed.value);
    at = parsed?.end ?? at + 1;
  }
  return [...values, ...parser.terms];
}

/** The value of code that is one constant expression, up to where a statement or an item ends. */
export function constantOf(code: string, lookup: Lookup): number | undefined {
  const parser = new Parser(code, lookup);
  const parsed = parser.expression(0);
  return parsed && /^[;,)}]?$/.test(parser.tokens[parsed.end] ?? '') ? parsed.value : undefined;
}
