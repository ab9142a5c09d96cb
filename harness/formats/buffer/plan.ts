import type { Operation, Script } from '../../core/script.ts';
import { type Dialect, Model } from './model/model.ts';
import { type Demand, isAlive } from './model/state.ts';

export interface Step {
  call: Operation;
  demand: Demand;
  /** `written` in the script, or added after it: a `look` at a buffer, or part of the `closing`. */
  origin: 'written' | 'look' | 'closing';
  /** It is called on a buffer that has been freed. */
  stale?: boolean;
}

const LOOKS = ['refCnt', 'readerIndex', 'writerIndex', 'readableBytes', 'capacity', 'numComponents', 'contents'];

/**
 * The calls that a script comes to, each with what it must do. Any list of operations is safe: those that do not apply
 * are left out. Every living buffer is then looked at. With `closes`, all are released, and nothing may remain.
 */
export function plan(script: Script, dialect: Dialect, closes: boolean): Step[] {
  const model = new Model(dialect);
  const { buffers } = model.state;
  const steps: Step[] = [];
  const add = (operation: Operation, origin: Step['origin']): boolean => {
    const { expect, throws, ...call } = operation;
    const target = buffers.get(call.on ?? '');
    const stale = target && !isAlive(target);
    const modelled = model.apply(call);
    if (!modelled) return false;
    const demand = throws ? 'throws' : expect === undefined ? modelled : { value: expect };
    steps.push({ call, demand, origin, stale });
    return true;
  };
  for (const operation of script) add(operation, 'written');
  for (const op of LOOKS) for (const [on, buffer] of buffers) if (isAlive(buffer)) add({ op, on }, 'look');
  for (const [on, { count }] of buffers)
    for (const ordinal of count.components?.keys() ?? []) add({ op: 'component', on, args: [ordinal] }, 'look');
  if (!closes) return steps;
  for (const on of buffers.keys()) while (buffers.get(on)?.count.held && add({ op: 'release', on }, 'closing'));
  if ([...buffers.values()].some(isAlive)) return steps;
  // Nothing is alive, so even an object that a pool has reused is at zero.
  for (const on of dialect.operations.has('refCnt') ? buffers.keys() : [])
    steps.push({ call: { op: 'refCnt', on }, demand: { value: 0 }, origin: 'closing' });
  add({ op: 'unreleased' }, 'closing');
  return steps;
}

/** The operations of the script that apply, without a golden script's results. */
export function applied(steps: readonly Step[]): Operation[] {
  return steps.filter(({ origin }) => origin === 'written').map(({ call }) => call);
}
