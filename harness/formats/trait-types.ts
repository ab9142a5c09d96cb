// The traits of the built-in formats, as types. A test holds them equal to what the formats declare.

interface Driver {
  afterError: 'stop' | 'resume';
  afterHandlerError: 'stop' | 'resume';
  inputBuffer: 'kept' | 'reusable' | 'extendable';
}

interface Framer {
  emptyFrames: 'keep' | 'drop';
  frames: 'bytes' | 'text';
  bom: 'keep' | 'strip' | 'strip-each';
}

interface FormatTraits {
  line: Framer & {
    unfinished: 'drop' | 'emit' | 'error' | 'emit-always';
    loneCR: 'data' | 'terminator';
    crlf: 'terminator' | 'data';
    finalCR: 'keep' | 'strip';
    unicodeBreaks: 'none' | 'separators' | 'all';
    newline: 'lf' | 'crlf';
  };
  delimiter: Framer & {
    unfinished: 'drop' | 'emit' | 'error' | 'emit-always';
    overlap: 'first-listed' | 'longest' | 'first-complete';
  };
  'content-length': {
    unfinished: 'drop' | 'error';
    content: 'bytes' | 'json';
    fields: 'any' | 'length-only';
    noLength: 'reject' | 'unchecked';
  };
  'fixed-length': Framer & {
    unfinished: 'drop' | 'emit' | 'error';
  };
  'length-field': Framer & {
    unfinished: 'drop' | 'emit' | 'error' | 'emit-raw';
    limit: 'frame' | 'payload';
    adjustment: 'added' | 'subtracted';
  };
  varint: Framer & {
    unfinished: 'drop' | 'emit' | 'error' | 'emit-raw';
    padding: 'accept' | 'reject';
    prefix: 'varint32' | 'varint64';
  };
  base64: {
    alphabet: 'standard' | 'url-safe' | 'both';
    padded: 'accept' | 'reject';
    unpadded: 'emit' | 'error' | 'drop' | 'unchecked';
    lineBreaks: 'skip' | 'reject' | 'unchecked';
    spaces: 'skip' | 'reject' | 'unchecked';
    foreign: 'reject' | 'skip' | 'unchecked';
    afterPadding: 'reject' | 'continue' | 'unchecked';
    strayPadding: 'reject' | 'unchecked';
  };
  'form-urlencoded': {
    content: 'bytes' | 'text';
    bom: 'keep' | 'strip';
    badEscape: 'reject' | 'keep' | 'unchecked';
    unfinished: 'error' | 'emit' | 'drop' | 'unchecked';
    nonAscii: 'keep' | 'reject' | 'unchecked';
    input: 'text' | 'bytes';
  };
  sse: {
    cr: 'prompt' | 'waits';
    invalidUtf8: 'replace' | 'unchecked';
    emptyData: 'keep' | 'drop';
    bom: 'strip' | 'keep';
    id: 'persistent' | 'per-event';
    unfinished: 'drop' | 'emit' | 'error';
  };
  lzma: {
    trailing: 'decode' | 'ignore' | 'error' | 'decode-or-ignore' | 'error-if-unsized';
    wideLiterals: 'accept' | 'reject';
    sizedMarker: 'accept' | 'reject';
  };
  resp: {
    integers: 'int64' | 'safe';
    unknownType: 'reject' | 'unchecked';
  };
  mqtt: {
    badFlags: 'reject' | 'unchecked';
    reservedType: 'reject' | 'unchecked';
    limit: 'remaining' | 'packet';
  };
  'until-close': Framer;
  'lz4-java': {
    checksums: 'skip' | 'validate';
    unfinished: 'error' | 'drop' | 'error-in-block';
    afterEnd: 'ignore' | 'concatenate' | 'error';
  };
  'netconf-chunked': {
    unfinished: 'drop' | 'error';
    emptyMessage: 'reject' | 'keep' | 'drop';
    frames: 'bytes' | 'text';
    bom: 'keep' | 'strip' | 'strip-each';
  };
  'http-chunked': {
    unfinished: 'error' | 'drop';
    bareLf: 'reject' | 'accept';
    trailers: 'read' | 'unread';
    extensions: 'skipped' | 'checked';
    afterBody: 'leave' | 'decode';
  };
  multipart: {
    unfinished: 'error' | 'unchecked';
    atLimit: 'accept' | 'reject';
    padding: 'skip' | 'unchecked';
  };
  websocket: {
    badClose: 'reject' | 'close-1002' | 'unchecked';
    emptyClose: 'keep' | 'close-1000';
    limit: 'payload' | 'frame';
    pingData: 'bytes' | 'text';
  };
  json: Framer & {
    unfinished: 'drop' | 'emit' | 'error';
    whitespace: 'drop' | 'leading';
    stray: 'error' | 'unjudged';
    scalars: 'refuse' | 'emit' | 'strings' | 'unjudged';
  };
  xml: Framer & {
    unfinished: 'drop' | 'emit' | 'error';
    whitespace: 'drop' | 'leading';
    stray: 'error' | 'unjudged';
    prolog: 'attach' | 'separate' | 'drop' | 'unjudged';
    doctype: 'prolog' | 'unjudged';
  };
  bzip2: {
    concatenated: 'decode' | 'ignore' | 'error';
    unfinished: 'error' | 'drop';
  };
}

/** What a subject of the format `N` may declare. */
export type TraitsOf<N extends keyof FormatTraits> = Readonly<Partial<FormatTraits[N] & Driver>>;
