/** A line of a subject's source. */
export interface SourceLine {
  file: string;
  line: number;
}

/** Some lines of source as text, from `firstLine` on. */
export interface Snippet {
  firstLine: number;
  lines: string[];
}

/** Lines that deserve more suspicion than others, such as those that a diff touches. */
export interface LineRange extends SourceLine {
  endLine: number;
}

/** What the code did on a failing case, beside what it did on passing cases near it. */
export interface Contrast {
  /** The same bytes pass in one plain chunk. The facts then say where the decoder stood at the cuts. */
  needsCut: boolean;
  facts: string[];
  /** For each passing case, bit `i` says whether `facts[i]` holds of it too. */
  passing: bigint[];
  /** The branches that say where it happened: those at the cuts, or else all. */
  place: string[];
  /** What is unusual in the data that matters. */
  data: string[];
}

/** Why a shrunk case fails, as far as the subject's code shows. */
export interface Explanation {
  /** Absent where no branches can be seen. */
  contrast?: Contrast;
  /** The parts of a diff that the case ran, each by its first line. */
  changes?: string[];
  /** The likeliest lines first, and the source around each. */
  at: SourceLine[];
  snippets: Snippet[];
}
