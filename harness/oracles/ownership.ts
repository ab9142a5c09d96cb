import { modelled } from './model.ts';
import type { Judged, StreamOracle } from './oracle.ts';
import { judgeEvents, judgesFrames } from './oracle.ts';

/** Any frames will do. The executor counts buffers and watches memory, and what it saw is the verdict. */
export function ownershipOracle(judged: Judged): StreamOracle {
  return { applies: (test) => !judgesFrames(test), expect: (test) => modelled(judged, test), judge: judgeEvents };
}
