// Leaves fields out of frames, and joins frames that are pieces of one body.
import { toBuffer } from './bytes.ts';
import { type Frame, isStructured } from './frame.ts';
import { isRecord } from './problem.ts';
import { fromJson, hiddenKey, visibleKey } from './snapshot.ts';

/** In place of a field's name: the frame is itself the piece, as bytes or text. */
export const WHOLE_FRAME = '.';

/** The frame without the fields of these names, at any depth. */
export function withoutFields(frame: Frame, names: readonly string[]): Frame {
  if (!isStructured(frame) || !names.some((name) => frame.$json.includes(JSON.stringify(name).slice(1)))) return frame;
  const json: unknown = JSON.parse(frame.$json, function (this: unknown, key, value) {
    return !Array.isArray(this) && names.includes(visibleKey(key).replace(/^\$\$/, '$')) ? undefined : value;
  });
  const kept = fromJson(json);
  return frame.opaque && kept.$json.includes('"$opaque"') ? { ...kept, opaque: frame.opaque } : kept;
}

/** A frame that holds a part of a body. */
interface Piece {
  content: Buffer | string;
  /** Equal for pieces that agree in all else. */
  rest: string;
  /** The same frame with other content. */
  holding(content: Buffer | string): Frame;
}

/** `path` is a field's name, or several with dots between them. */
function pieceIn(frame: Frame, path: string): Piece | undefined {
  if (!isStructured(frame))
    return path === WHOLE_FRAME ? { content: frame, rest: '', holding: (content) => content } : undefined;
  const json: unknown = JSON.parse(frame.$json);
  let [holder, key, value]: [Record<string, unknown>, string, unknown] = [{}, '', json];
  for (const name of path.split('.')) {
    if (typeof value !== 'object' || value === null) return undefined;
    holder = value as Record<string, unknown>;
    key = Object.hasOwn(holder, name) ? name : hiddenKey(name);
    value = holder[key];
  }
  const content = isRecord(value) && typeof value.$hex === 'string' ? Buffer.from(value.$hex, 'hex') : value;
  if (typeof content !== 'string' && !Buffer.isBuffer(content)) return undefined;
  const holding = (other: Buffer | string): Frame => {
    holder[key] = typeof other === 'string' ? other : { $hex: other.toString('hex') };
    return { ...frame, $json: fromJson(json).$json };
  };
  holder[key] = null;
  return { content, rest: `${path} ${JSON.stringify(json)}`, holding };
}

/** How the content of this field is divided among the frames. Empty pieces are left out. */
export function pieceSizes(frames: readonly Frame[], path: string): number[] {
  return frames.flatMap((frame) => pieceIn(frame, path)?.content.length || []);
}

/** Neighbours that have one of the fields, and agree in all else, become one: the last, with all of their content. */
export function joinPieces<E extends { frame: Frame }>(events: readonly E[], paths: readonly string[]): E[] {
  const groups: { last: E; piece?: Piece; contents: (Buffer | string)[] }[] = [];
  for (const event of events) {
    const piece = paths.reduce<Piece | undefined>((found, path) => found ?? pieceIn(event.frame, path), undefined);
    if (piece?.content.length === 0) continue;
    const open = groups.at(-1);
    if (piece && open?.piece?.rest === piece.rest) {
      open.contents.push(piece.content);
      open.last = event;
    } else groups.push({ last: event, piece, contents: piece ? [piece.content] : [] });
  }
  return groups.map(({ last, piece, contents }) => {
    if (!piece || contents.length === 1) return last;
    const isText = contents.every((content) => typeof content === 'string');
    return { ...last, frame: piece.holding(isText ? contents.join('') : Buffer.concat(contents.map(toBuffer))) };
  });
}
