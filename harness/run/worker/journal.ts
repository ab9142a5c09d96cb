import { type AsyncHook, createHook, executionAsyncId, executionAsyncResource } from 'node:async_hooks';
import type { Case } from '../../core/case.ts';
import { send } from './channel.ts';

interface Entry {
  running: Case;
  step: number;
  cases: number;
}

/**
 * Keeps the supervisor told of whose code is running, so that the last entry names the case that killed the process.
 * A timer belongs to the case that set it, however many cases later it fires.
 */
export class Journal {
  /** The position of the current case in its request, for a request that can be resumed. */
  step = 0;
  readonly #owners = new WeakMap<object, Entry>();
  readonly #promises = new WeakMap<object, Entry>();
  #current: Entry | undefined;
  #latest: Entry | undefined;
  #hook: AsyncHook | undefined;

  begin(test: Case, cases: number): void {
    this.#hook ??= createHook({
      init: (_id, type, _trigger, resource) => {
        // What is made outside any callback, such as an accepted connection, belongs to the case that began last.
        const owner = executionAsyncId() ? this.#current : this.#latest;
        // A microtask runs before the next case, and an endless chain of them would fill the map.
        if (owner && type !== 'Microtask') (type === 'PROMISE' ? this.#promises : this.#owners).set(resource, owner);
      },
      before: () => this.#note(this.#owners.get(executionAsyncResource())),
    }).enable();
    if (this.#latest?.running !== test) this.#latest = { running: test, step: this.step, cases };
    this.#note(this.#latest);
  }

  /** Blames the case that made a promise which nobody handled. */
  blame(promise: object): void {
    this.#note(this.#promises.get(promise));
  }

  stop(): void {
    this.#hook?.disable();
    this.#hook = undefined;
    this.#current = undefined;
    this.#latest = undefined;
  }

  #note(entry: Entry | undefined): void {
    if (!entry || entry === this.#current) return;
    this.#current = entry;
    send(entry);
  }
}
