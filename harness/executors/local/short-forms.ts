// The short forms of a subject: each is turned into one of the other styles.
import { isRecord, Problem, unknown } from '../../core/problem.ts';
import type { ParserCodec, ReaderCodec } from '../../subjects/contract.ts';
import { driveParser } from '../../subjects/short-forms/parser.ts';
import { driveReader } from '../../subjects/short-forms/reader.ts';
import { type Adapter, has } from './adapter.ts';
import { asyncIterable } from './async-iterable.ts';
import { push } from './push.ts';

const SOURCES = ['stream', 'web', 'iterable', 'file'];

const parser: Adapter = {
  style: 'parser',
  accepts: (codec) => isRecord(codec) && 'parser' in codec && typeof (codec.feed ?? codec.write) === 'string',
  open(codec, recorder) {
    const form = codec as ParserCodec;
    for (const field of ['feed', 'write', 'poll', 'ready', 'end'] as const) {
      const name = form[field];
      if (name !== undefined && typeof Object(form.parser)[name] !== 'function')
        throw new Problem(`decoder: ${field}: its "parser" has no method ${String(name)}`);
    }
    if (form.events?.length && !has(form.parser, 'on') && !has(form.parser, 'addEventListener'))
      throw new Problem('decoder: events: its "parser" has no method on or addEventListener');
    return push.open(driveParser(form, recorder), recorder);
  },
};

const reader: Adapter = {
  style: 'reader',
  accepts: (codec) => isRecord(codec) && typeof codec.from === 'string' && (has(codec, 'read') || has(codec, 'open')),
  open(codec, recorder) {
    const form = codec as ReaderCodec;
    if (!SOURCES.includes(form.from))
      throw new Problem(`decoder: from: ${unknown('source', form.from, SOURCES).message}`);
    recorder.untimed = true;
    recorder.lossy = true;
    return asyncIterable.open(driveReader(form, recorder), recorder);
  },
};

export const shortForms: readonly Adapter[] = [parser, reader];
