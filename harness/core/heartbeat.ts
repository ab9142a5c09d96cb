/** Slots of the memory that a worker shares with its watchdog thread. */
export const SLOT = { beats: 0, limitMs: 1, inCase: 2, residentMiB: 3, memoryMiB: 4, awaitedPid: 5 } as const;

const shared = new Int32Array(new SharedArrayBuffer(24));

/** Signs of life. Giving one is a store to shared memory, so a case costs no timer and no message. */
export const heartbeat = {
  shared,
  beat(): void {
    shared[SLOT.beats]++;
  },
  /** Tells the subject's time from the harness's own. */
  inCase(inside: boolean): void {
    shared[SLOT.inCase] = inside ? 1 : 0;
    shared[SLOT.beats]++;
  },
};
