import { topicOf } from '../../core/claim.ts';
import type { Contrast } from '../../core/explanation.ts';
import type { Failure } from '../../core/failure.ts';
import { covers } from '../../core/signature.ts';
import { ownFacts, passesWith } from './contrast.ts';

/** Two cases are at one place in the code if they have this share of their branches in common. */
const ONE_PLACE = 0.7;

const common = (a: readonly string[], b: readonly string[]): string[] => {
  const inB = new Set(b);
  return a.filter((item) => inB.has(item));
};

/** The rule where no branches can be seen: the two shrunk cases need the same things. */
function sameSignature(first: Failure, later: Failure): boolean {
  const signatures = ({ signature, bare }: Failure) => (bare ? [signature, bare] : [signature]);
  return signatures(first).some((known) => signatures(later).some((other) => covers(known, other)));
}

function atOnePlace(a: Contrast, b: Contrast): boolean {
  const shared = common(a.place, b.place).length;
  const nested = !a.needsCut && shared === Math.min(a.place.length, b.place.length);
  return nested || shared >= ONE_PLACE * (a.place.length + b.place.length - shared);
}

/** Wrong frames and errors can follow from one another. A leak, a cost or a hang is a matter of its own. */
function familyOf({ test, fault: { kind, stacks } }: Failure): string {
  if (stacks || ['hang', 'memory', 'superlinear', 'changed'].includes(kind)) return `${test.role} ${kind}`;
  if (test.role === 'buffer') return test.role;
  if (test.consumer) return test.consumer.does;
  return `${test.role} ${topicOf(test) === 'runs' ? test.claim?.type : test.buffers === 'reused'}`;
}

const effectOf = ({ fault: { kind, effect, site } }: Failure): string => `${kind} ${effect ?? site}`;

/** Two differences from an earlier version are one if both ran the same one part of the diff, or spoil one field at one line. */
function oneChange(first: Failure, later: Failure): boolean {
  const [ours = [], theirs = []] = [first, later].map(({ explanation }) => explanation?.changes);
  if (ours.length === 1 && theirs.length === 1) return ours[0] === theirs[0];
  return alikeAtOneLine(first, later);
}

function alikeAtOneLine(first: Failure, later: Failure): boolean {
  const [a, b] = [first, later].map(({ explanation }) => explanation?.at[0]);
  return a !== undefined && a.file === b?.file && a.line === b.line && effectOf(first) === effectOf(later);
}

/** Whether two shrunk failures have one cause, given that `first` is the plainer. */
export function sameCause(first: Failure, later: Failure): boolean {
  if (familyOf(first) !== familyOf(later)) return false;
  if (first.fault.kind === 'changed' && oneChange(first, later)) return true;
  if ([first, later].every(({ test, fault }) => test.role === 'decode' && test.consumer && fault.kind !== 'crash'))
    return true;
  const [site, otherSite] = [first.fault.site, later.fault.site];
  if (first.fault.places?.length && site === otherSite) return true;
  // A line that writes to its input does so for every kind of frame that passes it.
  if (site === 'changed-input' && alikeAtOneLine(first, later)) return true;
  const [ours = [], theirs = []] = [first, later].map(({ explanation, fault }) =>
    fault.kind === 'hang' && !fault.stalled ? explanation?.at.map(({ file, line }) => `${file}:${line}`) : [],
  );
  // The busiest lines of a hang are its loop.
  if (ours.length && theirs.length) return ours.slice(0, 2).includes(theirs[0]) || theirs.slice(0, 2).includes(ours[0]);
  const [a, b] = [first.explanation?.contrast, later.explanation?.contrast];
  if (!a || !b) return sameSignature(first, later);
  if (a.needsCut !== b.needsCut) return false;
  const bothCrash = first.fault.kind === 'crash' && later.fault.kind === 'crash';
  if (bothCrash && site !== otherSite) return false;

  const shared = common(a.facts, b.facts);
  // Two faults can end on one path, such as that of an error. What counts is where each first leaves the passing cases.
  const departs = [a, b].map((each) =>
    ownFacts(each)
      .slice(0, 1)
      .some((fact) => !shared.includes(fact)),
  );
  if (a.needsCut ? departs.every(Boolean) : departs.some(Boolean)) return false;
  const contrasted = a.passing.length > 0 && b.passing.length > 0;
  if (contrasted && !passesWith(a, shared) && !passesWith(b, shared)) return true;

  // A passing case has all that they share. They are one only if the fault lies in data that takes no branch.
  const apart = [a, b].some((each) => ownFacts(each).some((fact) => !shared.includes(fact)));
  const sameData = a.data.join() === b.data.join();
  if (a.needsCut && sameData && alikeAtOneLine(first, later)) return true;
  if (apart || !atOnePlace(a, b) || (!a.needsCut && site !== otherSite)) return false;
  return a.needsCut ? sameData : sameSignature(first, later) || (sameData && effectOf(first) === effectOf(later));
}
