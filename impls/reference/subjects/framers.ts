import { defineSubject } from 'framecheck';
import {
  DelimiterBasedFrameDecoder,
  FixedLengthFrameDecoder,
  LengthFieldBasedFrameDecoder,
  type LengthFieldBasedFrameDecoderOptions,
  LengthFieldPrepender,
  type LengthFieldPrependerOptions,
  LineBasedFrameDecoder,
  ProtobufVarint32FrameDecoder,
  ProtobufVarint32LengthFieldPrepender,
  toNodeStream,
  toPush,
  toWebStream,
} from 'framecheck/reference';

// Declared rather than probed, so that a change of behaviour is a finding and not a new dialect.
const resumes = { unfinished: 'drop', emptyFrames: 'keep', frames: 'bytes', afterError: 'resume' } as const;
const stops = { ...resumes, afterError: 'stop' } as const;

const lineOptions = ['maxLength', 'stripDelimiter', 'failFast'] as const;
const lengthFieldOptions = [
  'lengthFieldLength',
  'lengthFieldOffset',
  'lengthAdjustment',
  'initialBytesToStrip',
  'byteOrder',
  'maxLength',
  'failFast',
  'lengthIncludesLengthFieldLength',
] as const;

/** The format has one set of options for both directions, and each class refuses those of the other. */
type LengthFieldOptions = LengthFieldBasedFrameDecoderOptions & LengthFieldPrependerOptions;

function lengthFieldDecoder(options: LengthFieldOptions): LengthFieldBasedFrameDecoder {
  const { lengthIncludesLengthFieldLength: _, ...decoderOptions } = options;
  return new LengthFieldBasedFrameDecoder(decoderOptions);
}

function lengthFieldEncoder(options: LengthFieldOptions): LengthFieldPrepender {
  const { lengthFieldLength, lengthAdjustment, lengthIncludesLengthFieldLength, byteOrder } = options;
  return new LengthFieldPrepender({ lengthFieldLength, lengthAdjustment, lengthIncludesLengthFieldLength, byteOrder });
}

export default [
  defineSubject({
    name: 'reference/line',
    format: 'line',
    varies: [...lineOptions],
    traits: resumes,
    chunks: 'ByteBuf',
    decoder: (options, context) => toPush(new LineBasedFrameDecoder(options), context),
  }),
  defineSubject({
    name: 'reference/delimiter',
    format: 'delimiter',
    varies: ['delimiters', ...lineOptions],
    traits: resumes,
    chunks: 'ByteBuf',
    decoder: (options, context) => toPush(new DelimiterBasedFrameDecoder(options), context),
  }),
  defineSubject({
    name: 'reference/fixed-length',
    format: 'fixed-length',
    varies: ['frameLength'],
    traits: { ...resumes, inputBuffer: 'extendable' },
    chunks: 'ByteBuf',
    decoder: (options, context) => toPush(new FixedLengthFrameDecoder(options), context),
  }),
  defineSubject({
    name: 'reference/fixed-length-composite',
    format: 'fixed-length',
    varies: ['frameLength'],
    traits: { ...resumes, inputBuffer: 'extendable' },
    chunks: 'ByteBuf',
    decoder: (options, context) =>
      toPush(new FixedLengthFrameDecoder(options).setCumulator(FixedLengthFrameDecoder.COMPOSITE_CUMULATOR), context),
  }),
  defineSubject({
    name: 'reference/length-field',
    format: 'length-field',
    varies: [...lengthFieldOptions],
    traits: resumes,
    chunks: 'ByteBuf',
    decoder: (options, context) => toPush(lengthFieldDecoder(options), context),
    encoder: (options, context) => toPush(lengthFieldEncoder(options), context),
  }),
  defineSubject({
    name: 'reference/varint',
    format: 'varint',
    varies: ['maxLength'],
    traits: resumes,
    chunks: 'ByteBuf',
    decoder: (options, context) => toPush(new ProtobufVarint32FrameDecoder(options), context),
    encoder: (_options, context) => toPush(new ProtobufVarint32LengthFieldPrepender(), context),
  }),
  defineSubject({
    name: 'reference/line-node-stream',
    format: 'line',
    varies: [...lineOptions],
    traits: stops,
    decoder: (options, { alloc }) => toNodeStream(new LineBasedFrameDecoder(options), { alloc }),
  }),
  defineSubject({
    name: 'reference/length-field-web-stream',
    format: 'length-field',
    varies: [...lengthFieldOptions],
    traits: stops,
    decoder: (options, { alloc }) => toWebStream(lengthFieldDecoder(options), { alloc }),
    encoder: (options, { alloc }) => toWebStream(lengthFieldEncoder(options), { alloc }),
  }),
];
