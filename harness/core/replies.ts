// What a decoder writes back to the sender. It is kept apart from its frames, of which alone a model or a sample speaks.

import { excerptOf, startOfDifference } from './difference.ts';
import { bytesOf, type Frame, isStructured, sameContent, sameFrame } from './frame.ts';
import { showValue } from './show-value.ts';
import type { Transcript } from './transcript.ts';

/** The `site` of a fault that lies in the replies. */
export const IN_REPLIES = 'replies';
const WIDTH = 60;

/** The replies as the sender gets them: neighbouring bytes are one, however they were written. */
export function repliesOf({ replies }: Pick<Transcript, 'replies'>): Frame[] | undefined {
  if (!replies) return undefined;
  const parts: (Buffer[] | Frame)[] = [];
  for (const { frame } of replies) {
    const last = parts.at(-1);
    if (isStructured(frame)) parts.push(frame);
    else if (Array.isArray(last)) last.push(bytesOf(frame));
    else if (frame.length) parts.push([bytesOf(frame)]);
  }
  return parts.map((part) => (Array.isArray(part) ? Buffer.concat(part) : part));
}

export function sameReplies(a: readonly Frame[] = [], b: readonly Frame[] = []): boolean {
  const same = (one: Frame, other: Frame): boolean =>
    isStructured(one) && isStructured(other) ? sameContent(one, other) : sameFrame(one, other);
  return a.length === b.length && a.every((reply, index) => same(reply, b[index]));
}

/** Two lists of replies in a few words each, from near their first difference. */
export function showReplies(...sides: [readonly Frame[] | undefined, readonly Frame[] | undefined]): string[] {
  const isText = sides.every((side = []) => side.every((reply) => /^[\t\r\n -~]{3,}$/.test(String(bytesOf(reply)))));
  const show = (reply: Frame): string => {
    if (isStructured(reply)) return showValue(reply);
    return isText
      ? JSON.stringify(String(reply))
      : bytesOf(reply)
          .toString('hex')
          .replace(/..(?=.)/g, '$& ');
  };
  const texts = sides.map((side = []) => side.map(show).join(', ') || 'nothing');
  const from = startOfDifference(texts[0], texts[1], WIDTH);
  return texts.map((text) => excerptOf(text, from, WIDTH));
}

/** For judging whether an input had any effect: where no frame came, the replies stand in. */
export function repliesAsFrames(run: Transcript): Transcript {
  if (!run.replies?.length || run.events.some((event) => 'frame' in event)) return run;
  return { ...run, events: [...run.replies, ...run.events] };
}
