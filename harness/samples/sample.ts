/** An example stream, as a subject gives it. A string is text. */
export type WrittenSample =
  | string
  | Uint8Array
  | (({ text: string } | (({ hex: string } | { file: string }) & { to?: number; from?: number })) & {
      /** The frames that it must decode to. */
      frames?: readonly unknown[];
    });

/** One stream of a sample. A capture has one for each connection. */
export interface Sample {
  /** Where it is written, for messages: `samples[2]`, with the file if there is one. */
  place: string;
  /** The absolute path that it was read from. */
  file?: string;
  input: Buffer;
  /** Where its real segments ended, if it was captured. */
  ends?: number[];
  frames?: readonly unknown[];
  /** It was typed as a string, which may have been meant as hex. */
  typed?: string;
}
