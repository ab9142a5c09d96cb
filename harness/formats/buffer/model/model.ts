import type { Traits } from '../../../core/format.ts';
import type { Operation } from '../../../core/script.ts';
import { flawIn, OPERATIONS, type Receiver } from '../operations.ts';
import { ACCESS } from './access.ts';
import { COMPOSITE } from './composite.ts';
import { CONVERSIONS } from './conversions.ts';
import { DECOMPOSITION } from './decomposition.ts';
import { INDEXES } from './indexes.ts';
import { afterRelease, LIFETIMES } from './lifetimes.ts';
import { LISTS } from './lists.ts';
import { QUERIES } from './queries.ts';
import { type Demand, type Invocation, isAlive, type Modelled, type Rule, type State } from './state.ts';
import { TEXT } from './text.ts';
import { TRANSFERS } from './transfers.ts';

/** What the model must know of a subject. */
export interface Dialect {
  operations: ReadonlySet<string>;
  traits: Traits;
}

const RULES = new Map<string, Rule>(
  [ACCESS, COMPOSITE, CONVERSIONS, DECOMPOSITION, INDEXES, LIFETIMES, LISTS, QUERIES, TEXT, TRANSFERS].flatMap(
    (rules) => Object.entries(rules),
  ),
);

export function suits(receiver: Receiver, { kind }: Modelled): boolean {
  return receiver === 'any' || receiver === kind || (receiver === 'indexed' && kind !== 'list');
}

/** The right behaviour of a set of buffers. It never looks at a subject's answers, so scripts can run in batches. */
export class Model {
  readonly state: State;
  readonly #operations: ReadonlySet<string>;

  constructor({ operations, traits }: Dialect) {
    this.#operations = operations;
    this.state = { buffers: new Map(), ownCounts: traits.retainedViews === 'own' };
  }

  /** What the operation must do. Undefined if it is to be skipped: it does not apply, or has no one right result. */
  apply(operation: Operation): Demand | undefined {
    const { state } = this;
    const { op, on, as, args = [] } = operation;
    const spec = OPERATIONS.get(op);
    if (!spec || !this.#operations.has(op) || flawIn(operation) || state.buffers.has(as ?? '')) return undefined;
    const [self, other] = [state.buffers.get(on ?? ''), state.buffers.get(operation.with ?? '')];
    if ((on && !(self && suits(spec.on, self))) || (spec.pairs && !(other && isAlive(other)))) return undefined;
    const make = (buffer: Modelled): Demand => {
      state.buffers.set(as ?? '', buffer);
      return 'returns';
    };
    // A rule reads only the buffers that its operation's spec promises.
    const call = { state, spec, self, other, args, make } as Invocation;
    if (self && !isAlive(self)) return self === state.justFreed ? afterRelease(call) : undefined;
    const { justFreed } = state;
    state.justFreed = undefined;
    const demand = (RULES.get(spec.like ?? op) ?? RULES.get(spec.group))?.(call);
    if (!demand) state.justFreed = justFreed;
    return demand;
  }
}
