import type { SharedFields } from './process.ts';

/** Paths are relative to the subject's file. */
export interface Jvm {
  /** Folders of classes, and jars. `lib/*` is every jar in that folder. Netty must be among them. */
  classpath: readonly string[];
  /** A Java expression that gives a `ChannelHandler`, or a list of them for a pipeline. It may use `options`. */
  decoder?: string | readonly string[];
  encoder?: string | readonly string[];
  /** Java expressions, each of which is written through the decoder's pipeline before any input, as a client's codec needs. */
  requests?: readonly string[];
  /** The handlers take whole messages, as behind a framer or on UDP, so their input is never cut. */
  whole?: boolean;
  /** Folders of source files, for the lines of findings. The default is the project around each folder of classes. */
  sources?: readonly string[];
  /** More arguments for `java`, such as `-Xmx2g`. */
  args?: readonly string[];
}

/** Netty handlers, which framecheck runs in a JVM with its own adapter. */
export interface JvmSubject extends SharedFields {
  name: string;
  jvm: Jvm;
}
