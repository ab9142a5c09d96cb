import { againstOracle, recordingOracle } from './change.ts';
import { costOracle } from './cost.ts';
import { messagesOracle } from './messages.ts';
import { modelOracle, pinnedOracle } from './model.ts';
import type { Judged, StreamOracle } from './oracle.ts';
import { ownershipOracle } from './ownership.ts';
import { recoveryOracle } from './recovery.ts';
import { rivalOracle } from './rival.ts';
import { roundTripOracle } from './round-trip.ts';
import { uncutOracle } from './uncut.ts';
import { unflushedOracle } from './unflushed.ts';

/** The oracles for decoders and encoders, the most specific first. The last can judge any case. */
const ORACLES: readonly ((judged: Judged) => StreamOracle)[] = [
  costOracle,
  roundTripOracle,
  recoveryOracle,
  unflushedOracle,
  ownershipOracle,
  againstOracle,
  recordingOracle,
  messagesOracle,
  pinnedOracle('vectors', undefined),
  pinnedOracle('frames', 'sample'),

  rivalOracle,
  modelOracle,
  uncutOracle,
];

export function oraclesFor(judged: Judged): StreamOracle[] {
  return ORACLES.map((make) => make(judged));
}
