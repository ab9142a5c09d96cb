import type * as core from './core/format.ts';

export { default as fc } from 'fast-check';
export type { Generators, OptionSpec, Span, TraitSpec } from './core/format.ts';
export { defineFormat } from './core/format.ts';
export type { Finding, Result, SubjectResult } from './core/result.ts';
export type { Operation, Script } from './core/script.ts';
export type { ErrorClass } from './core/transcript.ts';
export { checkSubject } from './embed/check-subject.ts';
export { type CheckOptions, FindingsError } from './embed/contract.ts';
export type { Base64Options } from './formats/base64/model.ts';
export type { Bzip2Options } from './formats/bzip2/format.ts';
export type { DelimiterOptions } from './formats/delimiter.ts';
export type { Description } from './formats/described/description.ts';
export type { FixedLengthOptions } from './formats/fixed-length.ts';
export type { FormUrlencodedOptions } from './formats/form-urlencoded.ts';
export type { HttpChunkedOptions } from './formats/http-chunked/format.ts';
export type { JsonOptions } from './formats/json/format.ts';
export type { LengthFieldOptions } from './formats/length-field.ts';
export type { LineOptions } from './formats/line.ts';
export type { Lz4JavaOptions } from './formats/lz4-java/format.ts';
export type { LzmaOptions } from './formats/lzma/options.ts';
export type { MqttOptions } from './formats/mqtt/format.ts';
export type { MultipartOptions } from './formats/multipart/model.ts';
export type { NetconfChunkedOptions } from './formats/netconf-chunked/format.ts';
export type { RespOptions } from './formats/resp/format.ts';
export type { SseOptions } from './formats/sse.ts';
export type { UntilCloseOptions } from './formats/until-close.ts';
export type { VarintOptions } from './formats/varint.ts';
export type { WebSocketOptions } from './formats/websocket/model.ts';
export type { XmlOptions } from './formats/xml/format.ts';
export { type Config, defineConfig } from './run/settings/contract.ts';
export type { WrittenSample } from './samples/sample.ts';
export {
  type Codec,
  type Context,
  defineSubject,
  type PushCodec,
  type Subject,
} from './subjects/contract.ts';
export type { BufferOperations, BufferRunner, BufferSubject, CallOutcome } from './subjects/kinds/buffer.ts';
export type { Filter, FilterSubject } from './subjects/kinds/filter.ts';
export type { Jvm, JvmSubject } from './subjects/kinds/jvm.ts';
export type { ProcessSubject } from './subjects/kinds/process.ts';
export type { Python, PythonSubject } from './subjects/kinds/python.ts';
export type { Server, ServerSubject } from './subjects/kinds/server.ts';

/** One step of the right result. `F` is the type of a frame. */
export type Expected<F = Uint8Array | string> = core.Expected<F>;
/** A wire format, with options of type `O` and frames of type `F`. */
export type Format<O = core.Options, F = Uint8Array | string> = core.Format<O, F>;
