import type { Kind } from './transcript.ts';

/**
 * What a failing case consists of. Shrinking removes all that the fault does not need, so the signature of a shrunk
 * case names the fault's trigger. It chooses the failures to shrink, and tells findings apart where no code is seen.
 */
export interface Signature {
  kind: Kind;
  /** Unusual things in the case, such as a NUL in a frame or an empty chunk. Each points to a fault of its own. */
  needs: string[];
  /** Ordinary circumstances, such as a cut inside a header. One fault can show with more of them than it needs. */
  marks: string[];
  /** The largest of: bytes in a frame, frames, chunks. */
  scale: number;
  /** What its code did. Once the failure is explained, only the few facts that set it apart from passing cases. */
  facts?: string[];
}

const within = (some: readonly string[], all: readonly string[]): boolean => some.every((item) => all.includes(item));

const isCut = ({ marks }: Signature): boolean => marks.some((mark) => mark.startsWith('cut:'));

/** Whether the case of `other`, shrunk or not, has all that `known` needs in order to fail. */
export function mayExplain(known: Signature, other: Signature): boolean {
  return (
    known.kind === other.kind &&
    known.scale <= other.scale &&
    within(known.needs, other.needs) &&
    within(known.marks, other.marks) &&
    (!known.facts || !other.facts || within(known.facts, other.facts))
  );
}

/** Whether the shrunk case of `other` shows the same fault as `known`: it needs nothing unusual besides. */
export function covers(known: Signature, other: Signature): boolean {
  // A case that needs a cut, and is too small for a fault that needs none, fails for a reason of its own.
  if (other.scale < known.scale && isCut(other) && !isCut(known)) return false;
  return (
    known.kind === other.kind &&
    known.needs.length === other.needs.length &&
    within(known.needs, other.needs) &&
    within(known.marks, other.marks) &&
    Math.max(known.scale, other.scale) <= 2 * Math.min(known.scale, other.scale) + 2
  );
}
