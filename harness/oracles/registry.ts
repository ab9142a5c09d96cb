import type { ClaimType } from '../core/claim.ts';
import { recordingOracle } from './change.ts';
import { growthOracle } from './growth.ts';
import { holdingOracle } from './holding.ts';
import { messagesOracle } from './messages.ts';
import { knownResultOracle } from './model.ts';
import type { Judged, StreamOracle } from './oracle.ts';
import { ownershipOracle } from './ownership.ts';
import { peerOracle } from './peer.ts';
import { recoveryOracle } from './recovery.ts';
import { roundTripOracle } from './round-trip.ts';
import { uncutOracle } from './uncut.ts';

/** The oracle of each claim. */
const ORACLES: Readonly<Record<ClaimType, (judged: Judged) => StreamOracle>> = {
  model: knownResultOracle('model'),
  vector: knownResultOracle('vectors'),
  sample: knownResultOracle('frames'),
  recording: recordingOracle,
  uncut: uncutOracle,
  peer: peerOracle,
  messages: messagesOracle,
  'round-trip': roundTripOracle,
  recovery: recoveryOracle,
  releases: ownershipOracle,
  // The executor watches memory, and what it saw is the verdict.
  bounded: knownResultOracle(),
  holds: holdingOracle,
  linear: growthOracle,
};

export function oraclesFor(judged: Judged): Record<ClaimType, StreamOracle> {
  const made = Object.entries(ORACLES).map(([type, make]) => [type, make(judged)]);
  return Object.fromEntries(made);
}
