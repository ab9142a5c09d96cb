import type { OpenSubject } from '../open-subject.ts';

/** What only some commands need of a worker. Each is loaded when it is first used, and lasts while its subject is open. */
export const TOOLS = {
  cases: async (subject: OpenSubject) => (await import('./cases.ts')).casesTool(subject),
  compare: async (subject: OpenSubject) => (await import('./compare.ts')).compareTool(subject),
  demand: async (subject: OpenSubject) => (await import('./demand.ts')).demandTool(subject),
  fuzz: async (subject: OpenSubject) => (await import('./fuzz.ts')).fuzzTool(subject),
  interop: async (subject: OpenSubject) => (await import('./interop.ts')).interopTool(subject),
  record: async (subject: OpenSubject) => (await import('./record.ts')).recordTool(subject),
  samples: async (subject: OpenSubject) => (await import('./samples.ts')).samplesTool(subject),
  vector: async (subject: OpenSubject) => (await import('./vector.ts')).vectorTool(subject),
  bench: async (subject: OpenSubject) => new (await import('../../bench/stopwatch.ts')).Stopwatch(subject),
};

export type ToolName = keyof typeof TOOLS;
export type Tool<T extends ToolName> = Awaited<ReturnType<(typeof TOOLS)[T]>>;
/** Each method of a tool takes one argument, which is plain data as its reply is. */
export type ToolArgs<F> = F extends (args: infer A) => unknown ? A : never;
export type ToolReply<F> = F extends (args: never) => infer R ? Awaited<R> : never;
