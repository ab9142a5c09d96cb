import { EventEmitter } from 'node:events';
import { Readable, Transform, Writable } from 'node:stream';
import { wait } from '../../executors/wait.ts';

const CLASSES = [Object, Array, String, Promise, Uint8Array, Buffer, EventEmitter, Readable, Writable, Transform];
const SHARED: readonly object[] = [...CLASSES, ...CLASSES.map(({ prototype }) => prototype), Math, JSON];

function valuesOf(object: object): Map<PropertyKey, unknown> {
  return new Map(Reflect.ownKeys(object).map((key) => [key, Object.getOwnPropertyDescriptor(object, key)?.value]));
}

/** Knows whether the process is still as a subject would expect to find it. */
export class ProcessState {
  readonly #shared = SHARED.map(valuesOf);
  readonly #globals = valuesOf(globalThis);
  readonly #surroundings = surroundings();

  async isClean(): Promise<boolean> {
    const untouched = (object: object, before: Map<PropertyKey, unknown>, mayGrow: boolean): boolean => {
      const now = valuesOf(object);
      // Node fills in some globals when they are first used.
      return (
        (mayGrow || now.size === before.size) &&
        [...before].every(([key, value]) => value === undefined || Object.is(now.get(key), value))
      );
    };
    return (
      surroundings() === this.#surroundings &&
      untouched(globalThis, this.#globals, true) &&
      SHARED.every((object, index) => untouched(object, this.#shared[index], false)) &&
      (await wait({ orIdle: true, limitMs: 20 })) === 'idle'
    );
  }
}

function surroundings(): string {
  return JSON.stringify([process.cwd(), process.env, process.listenerCount('uncaughtException')]);
}
