// What must be true of a case. Each type of claim is judged by the oracle of that name, in oracles/registry.ts.

import type { Expected } from './format.ts';
import type { Frame } from './frame.ts';

/** The subject gives a result that is written down: in a golden vector, beside a sample, or in a recording. */
export interface WrittenClaim {
  type: 'vector' | 'sample' | 'recording';
  id: string;
  expect: readonly Expected[];
  /** What it writes back. Left out, any replies will do. */
  replies?: readonly Frame[];
}

/** The subject gives what another does: an earlier version of it, or a second implementation. */
export interface PeerClaim {
  type: 'peer';
  /** What the other gave. A finding keeps it, so that it replays alone. */
  expect?: readonly Expected[];
  replies?: readonly Frame[];
}

export type Claim =
  | WrittenClaim
  | PeerClaim
  /** It gives what the format's model does. */
  | { type: 'model' }
  /** It gives what it does for the same bytes in one chunk. */
  | { type: 'uncut' }
  /** It gives back the case's `messages`, from which its encoder made the input. */
  | { type: 'messages' }
  /** Its frames come back when they are encoded and decoded again. */
  | { type: 'round-trip' }
  /** After a corrupt frame it stops, or goes on as a new decoder would. */
  | { type: 'recovery' }
  /** It releases each buffer once, and leaves alone what it does not own. */
  | { type: 'releases' }
  /** Its memory stays within bounds, however long the input goes on. */
  | { type: 'bounded' }
  /** It holds no more at once than it has promised, and reserves little for a few bytes. */
  | { type: 'holds' }
  /** Its work grows no faster than the input, which stands for one of many sizes. */
  | { type: 'linear' };

export type ClaimType = Claim['type'];

/**
 * What each claim is about. `frames`: the events of one run. `buffers`: who owns the bytes. `cost`: what a long input
 * takes, whatever its bytes and cuts. `runs`: how several runs fit together.
 */
export const CLAIM_TOPICS: Readonly<Record<ClaimType, 'frames' | 'buffers' | 'cost' | 'runs'>> = {
  vector: 'frames',
  sample: 'frames',
  recording: 'frames',
  peer: 'frames',
  model: 'frames',
  uncut: 'frames',
  messages: 'frames',
  'round-trip': 'runs',
  recovery: 'runs',
  releases: 'buffers',
  bounded: 'cost',
  holds: 'cost',
  linear: 'cost',
};

interface Claimed {
  claim?: Claim;
}

export function topicOf({ claim }: Claimed): (typeof CLAIM_TOPICS)[ClaimType] {
  return claim ? CLAIM_TOPICS[claim.type] : 'frames';
}

export function writtenClaimOf({ claim }: Claimed): WrittenClaim | undefined {
  return claim && 'id' in claim ? claim : undefined;
}

export function carriedReplies({ claim }: Claimed): readonly Frame[] | undefined {
  return claim && 'replies' in claim ? claim.replies : undefined;
}

/** The result that the case carries with it, if it has one. It holds for these bytes and options alone. */
export function carriedResult({ claim }: Claimed): readonly Expected[] | undefined {
  return claim && 'expect' in claim ? claim.expect : undefined;
}
