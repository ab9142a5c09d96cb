import type { StreamCase } from '../core/case.ts';
import type { Expected, Side } from '../core/format.ts';
import type { JvmHandlers } from '../core/result.ts';
import type { CheckedSubject } from '../subjects/validate.ts';
import type { StreamExecutor } from './executor.ts';

/** Where the code that a subject runs is read from. All paths are absolute. */
export interface LoadedCode {
  /** Modules of JavaScript and Python, programs, and the files that a command names. */
  files: string[];
  /** For the JVM: the class path, and the class that makes the handlers. */
  classes?: { path: string[]; root: string };
}

/** A subject that is ready to run. */
export interface LoadedSubject extends CheckedSubject {
  /** Makes what runs one side of it. */
  executor(side: Side): StreamExecutor;
  /** Its code outside the worker. To learn that, it may have to start a process. */
  code?(): Promise<Partial<LoadedCode>>;
  /** For Netty handlers, how they are made. */
  jvm?: JvmHandlers;
  /** What a reader of its result should know. */
  notes?: string[];
  /** For a subject behind a socket. */
  server?: {
    transport: 'tcp' | 'udp';
    /** What a reader of its result should know. */
    note: string;
    /** Its frames come back as one stream. */
    joined: boolean;
    /** The right result, as far as a client can see it. */
    visible(test: StreamCase, events: readonly Expected[]): readonly Expected[];
  };
}

/** Whether what one side of a subject gives is one stream of bytes, however it is divided into frames. */
export function joinsOutput({ space, server }: LoadedSubject, side: Side): boolean {
  return side === 'encode' || space.format.output === 'stream' || server?.joined === true;
}

/** The `executor` of a subject whose process has not been started. */
export function onlyListed(): never {
  throw new Error('A subject that was only listed cannot run');
}

/** A subject that cannot run on this machine. */
export interface Absent {
  name: string;
  absent: string;
}
