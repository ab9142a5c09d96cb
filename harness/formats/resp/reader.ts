import { isUtf8 } from 'node:buffer';

/** A value's kind, and then its content. Arrays, sets and maps are all lists, with a map's keys and values in turn. */
export type Value =
  | ['null']
  | ['string' | 'error', string | Buffer]
  | ['number', number | bigint]
  | ['boolean', boolean]
  | ['list' | 'push', ...Value[]];

/** Why no value can be given: the input ends first, or the specification does not say what it means. */
export class Stop {
  readonly cause: 'unfinished' | 'unspecified';

  constructor(cause: Stop['cause']) {
    this.cause = cause;
  }
}

const TYPES = { 2: '+-:$*', 3: '+-:$*_#,(!=%|~>' };
const SIZE = /^(0|[1-9]\d{0,8})$/;
const INTEGER = /^(0|[+-]?[1-9]\d*)$/;
const DOUBLE = /^([+-]?\d+(\.\d+)?([eE][+-]?\d+)?|-?inf|nan)$/;
/** The specification sets no limit on these, and every parser has one. */
const DEEPEST = 7;
const LONGEST_LINE = 2 ** 15;

export const isType = (byte: number, version: 2 | 3): boolean => TYPES[version].includes(String.fromCharCode(byte));

function need(condition: boolean): void {
  if (!condition) throw new Stop('unspecified');
}

function text(bytes: Buffer): string {
  need(isUtf8(bytes));
  return bytes.toString();
}

const exact = (integer: bigint): number | bigint => (Number.isSafeInteger(Number(integer)) ? Number(integer) : integer);

/** Reads values from an offset, or throws a `Stop`. */
export class Reader {
  /** It is past the input's end if a value lacks only its last bytes, which could be no others. */
  at: number;
  /** An integer was read that a double cannot hold. */
  wide = false;
  private readonly input: Buffer;
  private readonly version: 2 | 3;
  private inPush = false;

  constructor(input: Buffer, at: number, version: 2 | 3) {
    this.input = input;
    this.at = at;
    this.version = version;
  }

  value(depth = 0): Value {
    const [byte] = this.take(1);
    need(isType(byte, this.version) && depth <= DEEPEST);
    const type = String.fromCharCode(byte);
    if ('$*'.includes(type) && this.version === 2 && this.input[this.at] === 0x2d) {
      this.skip('-1\r\n');
      return ['null'];
    }
    switch (type) {
      case '+':
        return ['string', text(this.line())];
      case '-':
        return ['error', text(this.line())];
      case '$': {
        const content = this.bulk();
        return ['string', isUtf8(content) ? content.toString() : content];
      }
      case '!':
        return ['error', text(this.bulk())];
      case '=': {
        const content = text(this.bulk());
        need(/^[!-~]{3}:/.test(content));
        return ['string', content.slice(4)];
      }
      case '_':
        this.skip('\r\n');
        return ['null'];
      case '#': {
        const letter = this.take(1).toString();
        need(letter === 't' || letter === 'f');
        this.skip('\r\n');
        return ['boolean', letter === 't'];
      }
      case ':': {
        const integer = BigInt(this.token(INTEGER));
        need(BigInt.asIntN(64, integer) === integer);
        this.wide ||= typeof exact(integer) === 'bigint';
        return ['number', exact(integer)];
      }
      case '(':
        return ['number', exact(BigInt(this.token(INTEGER)))];
      case ',':
        return ['number', Number(this.token(DOUBLE).replace('inf', 'Infinity'))];
      case '*':
        return ['list', ...this.items(depth, 1, false)];
      case '~':
        return ['list', ...this.items(depth, 1, true)];
      case '%':
        need(!this.inPush);
        return ['list', ...this.items(depth, 2, true)];
      case '|':
        this.items(depth, 2, true);
        return this.value(depth + 1);
      default: {
        need(depth === 0);
        this.inPush = true;
        const items = this.items(depth, 1, false);
        need(items[0]?.[0] === 'string');
        return ['push', ...items];
      }
    }
  }

  /** A count, and that many entries of `width` values. A client may merge entries that should have been `unique`. */
  private items(depth: number, width: number, unique: boolean): Value[] {
    const items: Value[] = [];
    for (let left = width * Number(this.token(SIZE)); left > 0; left--) items.push(this.value(depth + 1));
    if (unique) {
      const keys = items.filter((_, index) => index % width === 0).map(String);
      need(new Set(keys).size === keys.length);
    }
    return items;
  }

  private bulk(): Buffer {
    const content = this.take(Number(this.token(SIZE)));
    this.skip('\r\n');
    return content;
  }

  private token(form: RegExp): string {
    const rest = this.input.indexOf('\r', this.at) < 0 ? this.input.toString('latin1', this.at) : '';
    need(['', '1'].some((ending) => form.test(rest + ending)));
    const token = this.line().toString('latin1');
    need(form.test(token));
    return token;
  }

  private line(): Buffer {
    const end = this.input.indexOf('\r', this.at);
    const line = this.input.subarray(this.at, end < 0 ? undefined : end);
    need(!line.includes('\n') && line.length <= LONGEST_LINE);
    if (end < 0) throw new Stop('unfinished');
    this.at = end;
    this.skip('\r\n');
    return line;
  }

  private take(size: number): Buffer {
    if (this.at + size > this.input.length) throw new Stop('unfinished');
    this.at += size;
    return this.input.subarray(this.at - size, this.at);
  }

  private skip(literal: string): void {
    need(literal.startsWith(this.input.toString('latin1', this.at, this.at + literal.length)));
    this.at += literal.length;
  }
}
