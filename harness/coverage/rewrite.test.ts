import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { runInNewContext } from 'node:vm';
import { expect, it } from 'vitest';
import { ComparisonLog } from './comparison-log.ts';
import { COUNTER_SLOTS, Instrumenter } from './instrumenter.ts';
import { BIND, COUNTERS } from './probes.ts';

const instrument = (source) => new Instrumenter().instrument(source, '/subject.js', false).code;
const run = (source, globals = {}) => runInNewContext(`(function(){${source}\n})`, { Buffer, ...globals })();
const probed = (counters = new Uint8ClampedArray(1 << 16), log = new ComparisonLog()) => ({
  [BIND]: (set, arm) => [set(counters, log.report, undefined, true), arm()],
});

const AWKWARD = {
  directives: `function f(){'a'\n'use strict'\nreturn this} function g(){'use strict'} return [f()===undefined,g()]`,
  labels: 'let n=0;a:b:for(let i=0;i<3;i++)for(;;){n++;if(i<2)continue a;break b}c:{if(n)break c;n=9}return n',
  'no semicolons': 'let a=1,b=2,f=()=>b++\n;[a]=[5]\na\nb===a\na=a<b++\n(f)()\nlet g=()=>a||b--\n[a]\nreturn [a,b]',
  'a lone return': 'let f=(a)=>{if(a)return\na===1};do f(1);while(0) return [f(0),f(1)]',
  'dangling else': 'let r=[];for(let a of[0,1])for(let b of[0,1])if(a)if(b)r.push(1);else r.push(2);return r',
  'empty bodies': 'let i=0;while(i++<3);if(i);else;for(;i<9;i++){}switch(i){}return i',
  'arrow bodies':
    'return [(a=>({a}))(1),(a=>b=>a<b)(1)(2),(a=>(a,2))(1),(a=>a?b=>1:c=>2)(0)(),(a=>/* */\n/x/.test(a))()]',
  'class fields':
    'class A{a=1<2\n;[1<2?"b":"c"]=this.a&&3\n#p=()=>this.b>1\nstatic s;static{A.s=2>1}q=#p in this&&this.#p()}return [new A,A.s]',
  parameters: 'function f(a,b=a<2?1:0,{c=a||7,d=()=>a>b}={}){return[b,c,d()]}return [f(0),f(3),f.length]',
  names: 'let a,{b=()=>1}={};a||=function(){};let c=0||(()=>1),d=(class{})||0;return [a.name,b.name,c.name,d.name]',
  order:
    'let r=[],v=n=>(r.push(n),{valueOf(){r.push(-n);return n}});v(1)<v(2)==v(3)>=v(4);let x=1;return [r,x===(x=2),x<x++]',
  recursion: 'let f=n=>n<1?0:+(n===f(n-1)+n);return [f(1),f(2),f(5)]',
  generators: 'function*g(a){return a===(yield)}let p=g(1),q=g(2);p.next();q.next();return [p.next(1),q.next(1)]',
  logic: 'return [0,"",null,1,NaN].map(a=>[a&&"x",a||"y",a??"z",(a??0)||a&&2||3])',
  switches:
    'return [1,2,3,"a",9].map(x=>{let r="";switch(x){case 1:case 2:r+=1;case(x<4?3:0):r+=2;break;case"a":r+=3}switch(x){default:r+=4;case 1:}return r})',
  receivers:
    'class A{get(k){return[this.n,k]}}class B extends A{n=1;get(k){return super.get(k)}}let u;return [new B().get(2),u?.a.get(1),u?.get(1),({}).has?.(1),"ab".includes(...["a"])]',
  'own methods': 'let n=0,o={indexOf:()=>++n,get length(){return++n}};o.indexOf(1);return n',
  // biome-ignore lint/suspicious/noTemplateCurlyInString: the string is source code
  templates: 'let a=1;return `${a<2?`${a===1}`:0}${a&&2}`',
  'tight keywords': 'let a="x";if("x"==a)return"x"===a&&typeof a<"u";else throw"y"<a',
  'try and catch': 'try{throw{}}catch({a=1<2}){try{throw 1}catch{return a}finally{}}',
  'stringified code':
    'function f(a){return a<2&&(b=>b===a)(1)}class C{x=1<2}return [Function("return "+f)()(1),new(Function("return "+C)())]',
};

it.each(Object.entries(AWKWARD))('keeps the meaning and the lines of %s', (_name, source) => {
  const outcome = (code, globals?) => {
    try {
      return JSON.stringify(run(code, globals));
    } catch (error) {
      return `threw ${error.name}`;
    }
  };
  const code = instrument(source);
  const expected = outcome(source);
  expect(expected).not.toMatch(/^threw/);
  expect(code).toContain(COUNTERS);
  expect(code.split('\n')).toHaveLength(source.split('\n').length);
  expect(outcome(code, probed())).toBe(expected);
  // As in a worker, which has none of our globals.
  expect(outcome(code)).toBe(expected);
});

it('keeps the meaning of a whole parser', () => {
  const source = readFileSync(createRequire(import.meta.url).resolve('acorn'), 'utf8');
  const log = new ComparisonLog();
  const trees = [source, instrument(source)].map((code) => {
    const exports = {};
    run(code, { ...probed(undefined, log), exports, module: {} });
    const options = { ecmaVersion: 'latest', allowReturnOutsideFunction: true };
    return JSON.stringify(Object.values(AWKWARD).map((text) => exports.parse(text, options)));
  });
  expect(log.pairs()).not.toEqual([]);
  expect(trees[1]).toBe(trees[0]);
});

it('leaves alone what does not parse, is huge or finds no room', () => {
  for (const source of ['if (a) {', `if (a) b; /*${' '.repeat(5 << 20)}*/`]) expect(instrument(source)).toBe(source);
  expect(new Instrumenter(Int32Array.of(COUNTER_SLOTS - 1, 0)).instrument('if (a) b;', '/s.js', false).code).toBe(
    'if (a) b;',
  );
});

it.each([
  ['if(x)x++', [0, 1]],
  ['x?1:2', [0, 1]],
  ['x&&1', [0, 1]],
  ['x??1', [null, 1]],
  ['switch(x){case 1:break;case 2:}', [1, 2, 3]],
])('gives each way through %s a counter of its own', (body, inputs) => {
  const hits = inputs.map((x) => {
    const counters = new Uint8ClampedArray(20);
    run(instrument(body), { ...probed(counters), x });
    return [...counters].flatMap((count, slot) => (count ? [slot] : []));
  });
  for (const own of hits) expect(own.some((slot) => hits.flat().filter((hit) => hit === slot).length === 1)).toBe(true);
});

it('counts a branch once where only reach is wanted, until it is armed again', () => {
  const counters = new Uint8ClampedArray(1);
  let rearm = () => {};
  const bind = (set, arm) => {
    set(counters);
    rearm = arm;
  };
  const f = run(instrument('return () => 1'), { [BIND]: bind });
  for (const step of [rearm, f, f, f, rearm, f, f]) step();
  expect(counters[0]).toBe(2);
});

function compared(source) {
  const log = new ComparisonLog();
  run(instrument(source), probed(undefined, log));
  return log.pairs().map((pair) => pair.map((side) => (typeof side === 'object' ? `<${side}>` : side)));
}

it.each([
  ['let a=1;a==2;a!==3;a>=4;a===1;a===null;a<2', '1 2,1 3,1 4', 'sorted'],
  ['let a=5n,k=7n;switch(a){case 6n:case k:}', '5 6,5 7'],
  ['let b=Buffer.from("abc");b.equals(Buffer.from("xyz"));b.fill(0)', '<abc> <xyz>'],
  ['Buffer.compare(Buffer.from("a"),Buffer.from("b"))', '<a> <b>'],
  ['Buffer.from("abcd").compare(Buffer.from("wxyz"),0,2,1,3)', '<bc> <wx>'],
  ['let b=Buffer.from("abcd");b.indexOf("xy",1);b.includes(10);b.indexOf("cd")', '<bc> <xy>,97 10'],
  ['let s="hello";s.startsWith("GE");s.endsWith("!");s.includes("xyz");s.indexOf("ll")', 'he GE,o !,hel xyz'],
  ['new Map([["a",1],["b",2]]).get("c");new Set([1]).has(2);new Set([3,4]).has(4);[8].includes(9)', 'c a,c b,2 1,9 8'],
])('sees the operands of %s', (source, expected, sorted?) => {
  const pairs = compared(source).map((pair) => pair.join(' '));
  expect((sorted ? pairs.sort() : pairs).join()).toBe(expected);
});

it('bounds the pairs of a site and of a trace, and keeps the last', () => {
  const loop = compared('for(let i=0;i<5000;i++);');
  expect(loop).toHaveLength(16);
  expect([loop[0][0], loop.at(-1)[0]]).toEqual([0, 4999]);
  const sites = Array.from({ length: 900 }, (_, index) => `a===${index + 1};`).join('');
  const many = compared(`let a=0;${sites}`);
  expect(many).toHaveLength(512);
  expect(many.at(-1)).toEqual([0, 900]);
});

it('keeps the part of long operands where they differ', () => {
  const [[left, right]] = compared('let a="-".repeat(9000);a+"x"===a+"y"');
  expect([left.at(-1), right.at(-1), left.length < 200]).toEqual(['x', 'y', true]);
});
