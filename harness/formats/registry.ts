import type { Format } from '../core/format.ts';
import { base64 } from './base64/format.ts';
import type { Base64Options } from './base64/model.ts';
import { type Bzip2Options, bzip2 } from './bzip2/format.ts';
import { type ContentLengthOptions, contentLength } from './content-length/format.ts';
import { type DelimiterOptions, delimiter } from './delimiter.ts';
import { withDriverTraits } from './driver-traits.ts';
import { type FixedLengthOptions, fixedLength } from './fixed-length.ts';
import { type FormUrlencodedOptions, formUrlencoded } from './form-urlencoded.ts';
import { type HttpChunkedOptions, httpChunked } from './http-chunked/format.ts';
import { type JsonOptions, json } from './json/format.ts';
import { type LengthFieldOptions, lengthField } from './length-field.ts';
import { type LineOptions, line } from './line.ts';
import { type Lz4JavaOptions, lz4Java } from './lz4-java/format.ts';
import { lzma } from './lzma/index.ts';
import type { LzmaOptions } from './lzma/options.ts';
import { type MqttOptions, mqtt } from './mqtt/format.ts';
import { multipart } from './multipart/format.ts';
import type { MultipartOptions } from './multipart/model.ts';
import { type NetconfChunkedOptions, netconfChunked } from './netconf-chunked/format.ts';
import { type RespOptions, resp } from './resp/format.ts';
import { type SseOptions, sse } from './sse.ts';
import { type UntilCloseOptions, untilClose } from './until-close.ts';
import { type VarintOptions, varint } from './varint.ts';
import { websocket } from './websocket/format.ts';
import type { WebSocketOptions } from './websocket/model.ts';
import { type XmlOptions, xml } from './xml/format.ts';

/** The options that a subject of each built-in format is given. */
export interface FormatOptions {
  line: LineOptions;
  delimiter: DelimiterOptions;
  'content-length': ContentLengthOptions;
  'fixed-length': FixedLengthOptions;
  'length-field': LengthFieldOptions;
  varint: VarintOptions;
  base64: Base64Options;
  'form-urlencoded': FormUrlencodedOptions;
  sse: SseOptions;
  resp: RespOptions;
  mqtt: MqttOptions;
  lzma: LzmaOptions;
  'until-close': UntilCloseOptions;
  'lz4-java': Lz4JavaOptions;
  bzip2: Bzip2Options;
  'netconf-chunked': NetconfChunkedOptions;
  'http-chunked': HttpChunkedOptions;
  json: JsonOptions;
  multipart: MultipartOptions;
  websocket: WebSocketOptions;
  xml: XmlOptions;
}

const all: readonly unknown[] = [
  line,
  delimiter,
  fixedLength,
  lengthField,
  varint,
  base64,
  formUrlencoded,
  sse,
  contentLength,
  lzma,
  resp,
  mqtt,
  untilClose,
  lz4Java,
  netconfChunked,
  httpChunked,
  multipart,
  websocket,
  json,
  xml,
  bzip2,
];

/** The built-in formats by name. The harness treats every format's options as a plain record. */
export const formats: ReadonlyMap<string, Format> = new Map(
  (all as Format[]).map((format) => [format.name, withDriverTraits(format)]),
);
