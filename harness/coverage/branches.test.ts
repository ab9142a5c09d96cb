import { runInNewContext } from 'node:vm';
import { expect, it } from 'vitest';
import { Instrumenter } from './instrumenter.ts';
import { BIND } from './probes.ts';

const PARSER = `class Parser {
  write(n) {
    if (n > 1) {
      n--;
    }
    while (n > 5)
      n--;
    n++;
    return n;
  }
}
Parser.prototype.end = function () { return [1].map((x) => x); };
const mode = globalThis.fast ? 1 : 2;`;

const instrument = (source) => new Instrumenter(Int32Array.of(10, 0)).instrument(source, '/p.js', false);
const branchesOf = (source) => instrument(source).modules[0].branches;

it('gives each counter the lines that run when it is hit', () => {
  const { code, modules } = instrument(PARSER);
  const hit = (call) => {
    const counters = new Uint8Array(64);
    runInNewContext(`${code};${call}`, { [BIND]: (set, arm) => [set(counters, undefined, undefined, true), arm()] });
    return modules[0].branches
      .filter((_, index) => counters[modules[0].firstSlot + index])
      .map(({ fn, line, endLine, loadTime }) => `${loadTime ? 'load' : fn} ${line}-${endLine}`)
      .join();
  };
  expect(hit('new Parser().write(0)')).toBe('Parser.write 2-10,Parser.write 3-3,Parser.write 8-9,load 13-13');
  expect(hit('new Parser().write(9)')).toContain('Parser.write 3-5,Parser.write 7-7');
  expect(hit('new Parser().end()')).toBe('Parser.end 12-12,Parser.end 12-12,load 13-13');
});

it('keeps keys unique, and the same when lines, comments and other functions change', () => {
  const keys = branchesOf(PARSER).map(({ key }) => key);
  const others = 'function other(n) { if (n > 1) n--; if (n > 1) n--; }\n[].map((y) => y);\n';
  const edited = branchesOf(others + PARSER.replace('n > 1', 'n /* many */\n>1')).map(({ key }) => key);
  expect(new Set(edited).size).toBe(edited.length);
  expect(edited.slice(-keys.length)).toEqual(keys);
});

it('knows the lines that do something in each branch, and which branch a guard leaves', () => {
  const [entry, guard] = branchesOf(`function read(bytes) {
    // Nothing to read.
    let size;
    if (bytes.length) {
      return size;
    }
    emit(size);
  }`);
  expect([...new Set(entry.operations)]).toEqual([4, 7]);
  expect(guard).toMatchObject({ operations: [5], leaves: entry.key });
});
