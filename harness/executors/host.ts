/** Stands in for what a worker has and a test runner's process lacks: a watchdog, and an event loop that runs dry. */
export interface Host {
  /** Runs synchronous work, and throws a `Fatal` if it does not return in time. */
  withTimeout<T>(work: () => T): T;

  /** Whether the subject has left any timer or request under way. */
  busy(): boolean;
}

/** Set while a subject is checked in the process that defined it. */
export const hosting: { host: Host | undefined } = { host: undefined };
