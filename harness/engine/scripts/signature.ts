import type { Script } from '../../core/script.ts';
import type { Signature } from '../../core/signature.ts';
import type { Kind } from '../../core/transcript.ts';
import { OPERATIONS } from '../../formats/buffer/operations.ts';

/** Groups that only set the stage. One fault can be reached through any of them, so they count only as the last call. */
const STAGING = ['create', 'composite', 'state', 'audit', 'write', 'text', 'read', 'index', 'count', 'insert', 'join'];

/** A script's fault goes by the sorts of operation that it takes. */
export function signScript(script: Script, kind: Kind): Signature {
  const groups = script.map(({ op }) => OPERATIONS.get(op)?.group ?? op);
  const telling = groups.filter((group) => !STAGING.includes(group));
  const marks = [...new Set(telling.length ? telling : groups.slice(-1))].sort();
  return { kind, needs: [], marks, scale: 0 };
}
