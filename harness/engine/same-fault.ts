import { inputOf } from '../core/case.ts';
import type { Failure } from '../core/failure.ts';
import { covers } from '../core/signature.ts';

/**
 * Whether `later` is only the case of `first` with more input after it. A decoder that has gone wrong goes on being
 * wrong, in any way at all. This does not hold for a fault in the handling of the end of input, unless both
 * cases draw the same needless error.
 */
function followsFrom(first: Failure, later: Failure): boolean {
  const [a, b] = [first.test, later.test];
  if (a.role !== 'decode' || b.role === 'buffer') return false;
  const sameComplaint = first.fault.kind === 'spurious-error' && first.fault.summary === later.fault.summary;
  if (
    (first.fault.atEnd && !sameComplaint) ||
    first.fault.site !== later.fault.site ||
    a.input.length >= b.input.length
  )
    return false;
  return (
    b.input.subarray(0, a.input.length).equals(a.input) &&
    a.ends.slice(0, -1).every((end) => b.ends.includes(end)) &&
    first.terms === later.terms &&
    first.signature.needs.join() === later.signature.needs.join() &&
    // A fault that needs the input in one piece may well be gone when it is cut.
    b.ends.every((end) => end >= a.input.length || a.ends.includes(end))
  );
}

/** The shrinker leaves a large case with much that it does not need. The subject's own words then say more. */
function sameProtest(first: Failure, later: Failure): boolean {
  const [a, b] = [first, later].map(({ test, fault: { kind, summary } }) =>
    inputOf(test).length > 1024 && (kind === 'crash' || kind === 'spurious-error')
      ? `${test.role} ${kind} ${summary.replace(/\d+/g, '')}`
      : undefined,
  );
  return a !== undefined && a === b;
}

/** Whether two shrunk failures show one fault, given that `first` is no larger. */
export function sameFault(first: Failure, later: Failure): boolean {
  return (
    covers(first.signature, later.signature) ||
    followsFrom(first, later) ||
    sameProtest(first, later) ||
    (later.root !== undefined && sameFault(first, later.root))
  );
}
