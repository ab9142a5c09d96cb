import { isLongComparison } from '../../core/abridged.ts';
import { NO_BYTES } from '../../core/bytes.ts';
import { hasEmptyChunk, type StreamCase } from '../../core/case.ts';
import { characters, PLAIN_CHARACTERS } from '../../core/characters.ts';
import { topicOf, writtenClaimOf } from '../../core/claim.ts';
import type { Expectation } from '../../core/expectation.ts';
import type { Span, Traits } from '../../core/format.ts';
import { joinedExpectation } from '../../core/joined.ts';
import { type OptionSpace, resolveOptions, sameOption, storeOption } from '../../core/options.ts';
import type { Signature } from '../../core/signature.ts';
import type { Fault } from '../../core/transcript.ts';
import { nameOfLine } from '../../coverage/source-text.ts';
import { placeIn } from '../../coverage/stacks.ts';
import { spansOf } from './passes.ts';

/** Without a layout, the size of an input up to this says nothing about its fault. */
const SHORT_INPUT = 64;
const LARGE_INPUT = 1024;

/** Reads the signature off a failing case. */
export function sign(
  space: OptionSpace,
  traits: Traits,
  test: StreamCase,
  expected: Expectation | undefined,
  fault: Fault,
): Signature {
  const { format } = space;
  const options = resolveOptions(format, test.options);
  const needs = new Set<string>([test.role]);
  const marks = new Set<string>();
  const decodes = test.role === 'decode';
  if (fault.site) needs.add(`at:${fault.site}`);
  if (test.reencoded) needs.add('reencoded');
  if (isLongComparison(test)) return { kind: fault.kind, needs: [...needs], marks: [], scale: test.input.length };
  // How many frames it takes, and which, says nothing of the fault.
  if (test.consumer) needs.add(test.consumer.does);
  if (topicOf(test) === 'cost' || test.consumer || test.again)
    return { kind: fault.kind, needs: [...needs], marks: [], scale: 0 };
  // The shrinker leaves a large case with much that it does not need. The subject's own words then say more.
  if (test.input.length > LARGE_INPUT && (fault.kind === 'crash' || fault.kind === 'spurious-error'))
    return { kind: fault.kind, needs: [...needs, fault.effect ?? ''], marks: [], scale: LARGE_INPUT };
  const written = writtenClaimOf(test);
  if (written && fault.kind !== 'changed') needs.add(`vector:${written.id}`);
  // The same bytes, as a sample, would show a fault that needs a cut. One that needs none is the round trip's own.
  if (test.messages && test.ends.length < 2 && !fault.site) needs.add('messages');
  if (test.buffers === 'reused') needs.add('reuse');
  if (test.ending === 'abort') marks.add('abort');
  // A mark and no need: a decoder that leaks a chunk of input leaks the buffer that replaces it too.
  const allocated = placeIn(fault.stacks?.allocated[0]);
  if (allocated) marks.add(`allocated:${nameOfLine(allocated)}`);
  if (test.flush) needs.add('flush');
  if (test.view) needs.add('view');
  if (test.interleaved) needs.add('twin');
  if (test.earlier) needs.add('earlier');
  for (const loop of fault.loops ?? []) needs.add(`loop:${loop}`);
  if (fault.stalled) needs.add(test.ends.length > 1 ? 'cut' : 'uncut');
  if (decodes && hasEmptyChunk(test.ends)) needs.add('empty-chunk');
  if (decodes && test.ends.length > 2) marks.add('cuts');
  for (const step of expected?.steps ?? []) if (step.error) marks.add(`error:${step.error}`);

  for (const [name, spec] of space.varied(test.role)) {
    const plainest = resolveOptions(format, { ...test.options, [name]: spec.values?.[0] })[name];
    if (options[name] === undefined || sameOption(options[name], plainest)) continue;
    for (const mark of spec.marks?.(options[name]) ?? [JSON.stringify(storeOption(options[name]))])
      marks.add(`${name}:${mark}`);
  }

  const cuts = decodes ? test.ends.filter((end) => end > 0 && end < test.input.length) : [];
  if (decodes && format.output === 'stream') {
    // The bytes of the input are those of a container. What a fault needs is in the content.
    const content = expected ? joinedExpectation(expected).most : NO_BYTES;
    const sound = expected && !expected.open && !expected.steps.some((step) => step.error);
    if (sound && !fault.site) needsOfBody(content.subarray(0, 512), undefined, needs);
    // Compressed content hardly shrinks, so most of its bytes are there by chance.
    for (const need of format.heavy ? needs : []) if (/^(byte:|char:|utf8-)/.test(need)) needs.delete(need);
    if (cuts.length) marks.add('cut');
    marks.add(sound ? 'sound' : 'unsound');
    return {
      kind: fault.kind,
      needs: [...needs].sort(),
      marks: [...marks].sort(),
      scale: sound && content.length > SHORT_INPUT ? content.length : 0,
    };
  }
  const spans = spansOf(space, traits, test);
  if (!spans) {
    // The line that threw says more about a fault than bytes of unknown meaning do.
    if (!fault.site) needsWithoutLayout(test.input, cuts, needs);
    const scale = test.input.length > SHORT_INPUT ? test.input.length : 0;
    return { kind: fault.kind, needs: [...needs].sort(), marks: [...marks].sort(), scale };
  }

  const syntax = new Set(Buffer.concat(format.alphabet?.(options) ?? []));
  let scale = Math.max(spans.length, test.ends.length);
  for (const [index, span] of spans.entries()) {
    const size = span.bodyEnd - span.bodyStart;
    scale = Math.max(scale, size);
    marks.add(span.unfinished ? 'unfinished' : size ? 'frame' : 'empty-frame');
    if (span.end - span.bodyEnd > 1) marks.add('long-trailer');
    if (index >= 64) continue;
    const body = test.input.subarray(span.bodyStart, Math.min(span.bodyEnd, span.bodyStart + 512));
    needsOfBody(body, span.announced === undefined ? syntax : undefined, needs);
  }
  if (spans.length > 1) marks.add('frames');
  markCuts(spans, cuts, marks);
  if (fault.stacks || ((topicOf(test) !== 'frames' || test.buffers) && fault.site)) {
    // Who holds a buffer depends on whether the input is cut, hardly on where.
    for (const mark of marks) if (/^(cut:|long-)/.test(mark)) marks.delete(mark);
    if (marks.delete('empty-frame')) marks.add('frame');
    if (cuts.length) marks.add('cut');
    if (fault.site) for (const mark of ['frame', 'unfinished']) marks.delete(mark);
  }
  return { kind: fault.kind, needs: [...needs].sort(), marks: [...marks].sort(), scale };
}

function needsOfBody(body: Buffer, syntax: ReadonlySet<number> | undefined, needs: Set<string>): void {
  for (const { bytes } of characters(body)) {
    const [lead] = bytes;
    if (lead >= 0x80) needs.add('non-ascii');
    if (bytes.length > 1) {
      for (let length = 2; length <= bytes.length; length++) needs.add(`utf8-${length}`);
      if (!bytes.equals(PLAIN_CHARACTERS[bytes.length - 2])) needs.add(`char:${bytes.toString('hex')}`);
    } else if (lead !== 0x62 && lead !== 0x80) {
      needs.add(syntax?.has(lead) ? 'syntax-byte' : `byte:${bytes.toString('hex')}`);
    }
  }
}

function markCuts(spans: readonly Span[], cuts: readonly number[], marks: Set<string>): void {
  let index = 0;
  for (const cut of cuts) {
    while (index < spans.length - 1 && spans[index].end < cut) index++;
    const span = spans[index];
    if (!span || cut >= span.end) marks.add('cut:between');
    else if (cut < span.bodyStart) marks.add('cut:header');
    else if (cut > span.bodyEnd) marks.add('cut:trailer');
    else marks.add(cut === span.bodyStart || cut === span.bodyEnd ? 'cut:edge' : 'cut:body');
  }
}

/** Any byte may be syntax here, so little is told apart but whether there are cuts, and what they fall on. */
function needsWithoutLayout(input: Buffer, cuts: readonly number[], needs: Set<string>): void {
  if (!cuts.length && input.some((byte) => byte >= 0x80)) needs.add('non-ascii');
  for (const cut of cuts) {
    needs.add('cut');
    if (input[cut - 1] === 0x0d && input[cut] === 0x0a) needs.add('cut:crlf');
    const near = input.subarray(Math.max(0, cut - 3), cut + 3);
    const middle = Math.min(3, cut);
    for (const { offset, bytes } of characters(near))
      if (offset < middle && offset + bytes.length > middle) needs.add('cut:character');
  }
}
