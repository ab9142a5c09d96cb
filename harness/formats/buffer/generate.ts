import fc from 'fast-check';
import { Random } from '../../core/random.ts';
import type { Operation, Script, Value } from '../../core/script.ts';
import { nameFor } from '../../core/script.ts';
import { type Dialect, Model, suits } from './model/model.ts';
import { hexOf, isAlive, known, type Modelled } from './model/state.ts';
import { CHARSETS, OPERATIONS, type OperationSpec, type Parameter } from './operations.ts';

export type ScriptAim = 'contents' | 'counts';

/** The groups that a script always draws from. Each of the others is in only some, so that rare pairs meet often. */
const STAPLES: Record<ScriptAim, readonly string[]> = {
  contents: ['create', 'write'],
  counts: ['create', 'count', 'read'],
};
const BESIDE_COUNTS = ['set', 'text', 'mark', 'search', 'digest', 'compare', 'state', 'component', 'convert'];
const ON_COMPOSITES = ['add', 'remove', 'consolidate', 'component', 'decompose'];
const LAYERS = ['view', 'view', 'retained-view', 'wrap', 'wrap'];

const EDGES = [0, 1, -1, 127, -128, 255, 0x7fff, -0x8000, 0x7fffff, -0x800000, 0x7fffffff, -0x80000000];
const CHARACTERS = ['a', '\0', '\x7f', '\x80', 'é', '\u07ff', '\u0800', '€', '\uffff', '😀', '\u{10ffff}'];

function bytesFor(random: Random, self: Modelled | undefined, spec: OperationSpec): string {
  const present = spec.group === 'search' && self && known(self.memory.cells.slice(0, self.writer));
  if (present && !random.oneIn(4)) {
    const start = random.below(present.length);
    return hexOf(present.slice(start, start + 1 + random.below(6)));
  }
  const length = random.oneIn(16) ? random.pick([15, 16, 17, 63, 64, 65, 130, 513]) : random.below(10);
  // Few letters make near misses for searches and comparisons.
  const few = random.oneIn(3);
  return hexOf(Array.from({ length }, () => (few ? 97 + random.below(2) : random.below(256))));
}

function argumentsFor(random: Random, spec: OperationSpec, self: Modelled | undefined): Value[] {
  const { reader = 0, writer = 0 } = self ?? {};
  const capacity = self?.memory.cells.length ?? 0;
  const width = spec.number?.width ?? 0;
  const int = (): number => (random.oneIn(3) ? random.pick(EDGES) : random.below(2 ** 32) | 0);
  let start = reader;
  const draw = (parameter: Parameter): Value => {
    switch (parameter) {
      case 'index':
        start = random.oneIn(4)
          ? random.pick([-1, 0, reader, writer, capacity - width, capacity - width + 1, capacity + 1, 0x7fffffff])
          : random.below(Math.max(0, writer - width) + 1);
        return start;
      case 'length':
        return random.oneIn(5)
          ? random.pick([-4, -1, 0, writer - start, writer - start + 1, capacity - start + 1, 70, 0x7fffffff]) | 0
          : random.below(Math.max(0, writer - start) + 1);
      case 'ordinal':
        return random.oneIn(12) ? -1 : random.below((self?.count.components?.length ?? 0) + 1);
      case 'offset':
      case 'count':
        return random.below(4);
      case 'charset':
        return random.pick(CHARSETS);
      case 'flag':
        return !random.oneIn(5);
      case 'int':
        if (spec.group === 'search') return ((self?.memory.cells[random.below(writer)]?.value ?? 0) << 24) >> 24;
        return !width || random.oneIn(4) ? int() : int() >> (32 - 8 * width);
      case 'long':
        return String((BigInt(int()) << 32n) | BigInt(int() >>> 0));
      case 'float':
        return int() / random.pick([1, 3, 1024]);
      case 'bytes':
        return bytesFor(random, self, spec);
      case 'text':
        return Array.from({ length: random.below(5) }, () => random.pick(CHARACTERS)).join('');
    }
  };
  if (spec.name === 'buffer') return [random.pick([0, 1, 4, 8, 16, 64]), random.pick([4, 16, 70, 4096, 0x7fffffff])];
  return spec.parameters.map(draw);
}

function propose(random: Random, { state }: Model, spec: OperationSpec, stacking: boolean): Operation | undefined {
  const usable = [...state.buffers].filter(([, buffer]) => isAlive(buffer) || buffer === state.justFreed);
  const choose = (among: typeof usable): (typeof usable)[number] | undefined =>
    stacking || random.oneIn(2) ? among.at(-1) : random.pick(among);
  const [on, self] = (spec.on !== 'none' && choose(usable.filter(([, buffer]) => suits(spec.on, buffer)))) || [];
  if (spec.on !== 'none' && !self) return undefined;
  if (spec.on === 'none' && !stacking && usable.length > 2 && !random.oneIn(usable.length)) return undefined;
  const operation: Operation = { op: spec.name };
  if (on) operation.on = on;
  if (spec.pairs) operation.with = choose(usable.filter(([name]) => name !== on || spec.group === 'compare'))?.[0];
  if (spec.parameters.length) operation.args = argumentsFor(random, spec, self);
  if (spec.makes) operation.as = nameFor(state.buffers.size);
  return operation;
}

/** Scripts over several living buffers. Each operation is drawn to suit the model's state after those before it. */
export function scripts(dialect: Dialect, aim: ScriptAim): fc.Arbitrary<Script> {
  const members = new Map<string, OperationSpec[]>();
  for (const spec of OPERATIONS.values())
    if (dialect.operations.has(spec.name)) members.set(spec.group, [...(members.get(spec.group) ?? []), spec]);
  const optional = [...members.keys()].filter(
    (group) => !['composite', 'audit', ...STAPLES[aim], ...(aim === 'counts' ? BESIDE_COUNTS : [])].includes(group),
  );
  // A stack is a buffer under layers of views and wrappers. Offsets and counts get lost on the way down one.
  const layers = fc.array(fc.constantFrom(...LAYERS), { maxLength: 3 });
  const stacks = fc.array(layers, { maxLength: 3 });
  return fc
    .noBias(fc.tuple(fc.subarray(optional), stacks, fc.nat(24), fc.integer()))
    .map(([some, piles, length, seed]) => {
      const composed = some.some((group) => ON_COMPOSITES.includes(group));
      const groups = [...STAPLES[aim], ...some, ...(composed ? ['composite', 'add', 'add'] : [])];
      const opening = composed
        ? ['composite', ...piles.flatMap((pile) => ['create', ...pile, 'add'])]
        : ['create', ...(piles[0] ?? [])];
      const model = new Model(dialect);
      const script: Operation[] = [];
      const random = new Random(seed);
      const extend = (group: string | undefined): void => {
        for (let tries = 0; tries < 8; tries++) {
          const specs = members.get(group ?? random.pick(groups));
          const spec = specs && (random.oneIn(group ? 2 : 4) ? specs[0] : random.pick(specs));
          const operation = spec && propose(random, model, spec, group !== undefined);
          if (!operation || !model.apply(operation)) continue;
          script.push(operation);
          return;
        }
      };
      for (const group of opening) extend(group);
      for (let left = length; left > 0; left--) extend(undefined);
      return script;
    });
}
