// The faults of each subject and their lines. They are model-labelled, from the subjects' source.

/** `lines` are pieces of text, one of which is in each line that a fix would change. */
export interface Label {
  lines: string[];
  /** For a subject with several faults: matches `KIND CHUNKS` of the findings that show this one. */
  shows?: RegExp;
}

export interface Group {
  name: string;
  files: string[];
  checks?: string;
  effort?: number;
  subjects: Record<string, Label[]>;
}

const one = (...lines: string[]): Label[] => [{ lines }];
const fault = (shows: RegExp, ...lines: string[]): Label => ({ shows, lines });
const inFolder = (folder: string, names: string): string[] => names.split(' ').map((name) => `${folder}/${name}.ts`);
const prefixed = (prefix: string, subjects: Record<string, string | string[]>): Group['subjects'] =>
  Object.fromEntries(Object.entries(subjects).map(([name, lines]) => [prefix + name, one(...[lines].flat())]));

const CUT_CHARACTER = /[c-f].\|[89ab]/;
const NUL = fault(/ 000a/, "has('nul')");
const TAIL = fault(/\|/, "has('tail')");
const NAME = fault(/ 4e/, '// name');
const COUNT = fault(/ 43/, '// count');
const STUB = fault(/wrong-output [89a-f]/, 'this._stub.toString');
const RECURSION = fault(/crash/, 'return this.dispatchLines');

export const GROUPS: Group[] = [
  {
    name: 'framers',
    files: inFolder('impls/faulty/framers', 'line delimiter fixed-length length-field varint'),
    subjects: prefixed('faulty/', {
      'takes-each-read-for-a-message': 'if (this.input.length > 0) this.deliver',
      'misses-crlf-across-a-cut': ['line.ts return false', 'this.awaitsRest()'],
      'decodes-utf8-per-chunk': 'chunk.toString()',
      'trims-trailing-blanks': 'findLastIndex',
      'recurses-per-frame': 'line.ts this.drain()',
      'rejects-line-at-the-limit': 'length >= (',
      'limit-counts-the-cr': 'super.tooLong(',
      'ignores-fail-fast': ['line.ts return false', 'if (this.failsFast())'],
      'never-leaves-discard-mode': 'line.ts this.reported = false',
      'repeats-fail-fast-error': 'line.ts this.reported = false',
      'encodes-lines-as-latin1': "'latin1'",
      'does-not-strip-delimiter': 'return whole;',
      'misses-self-overlapping-delimiter': 'this.scanned += Math.max',
      'shorter-delimiter-wins-at-a-cut': 'super.awaitsRest()',
      'loses-undecided-frame-at-end': ['delimiter.ts return true', 'this.awaitsRest()'],
      'skips-wrong-delimiter-length': 'Math.min(...this.delimiters',
      'discards-half-a-delimiter': 'this.scanned = this.input.length',
      'delimiter-is-an-unescaped-pattern': '.split(/',
      'encoder-omits-last-delimiter': '[separator, message]',
      'replays-earlier-segments': 'this.leftover',
      'shares-state-between-decoders': 'sharedInput',
      'ignores-byte-offset': 'chunk.buffer',
      'takes-empty-chunk-for-the-end': 'chunk.length === 0',
      'emits-one-frame-per-read': 'fixed-length.ts this.step()',
      'reuses-frame-buffer': 'this.scratch',
      'growth-restores-read-bytes': '[this.store], capacity',
      'compaction-loses-last-byte': 'this.writer - 1',
      'peeks-at-index-zero': 'return this.input.store',
      'reads-length-as-signed': 'readInt16BE',
      'holds-frame-until-more-input': 'this.input.length > total',
      'stalls-on-zero-length': 'header.total > this.headerLength',
      'header-check-forgets-offset': '>= this.options.lengthFieldLength',
      '24-bit-field-ignores-byte-order': 'field.length === 3',
      '64-bit-field-loses-high-word': 'readUInt32BE(4)',
      'limit-ignores-adjustment': 'super.tooLong(',
      'forgets-bytes-left-to-discard': 'length-field.ts this.toDiscard = 0',
      'prepender-wraps-length': '& 0xff',
      'prepender-counts-characters': 'toString().length',
      'prepender-assumes-4-byte-field': '? 4 : 0',
      'varint-continuation-lost-at-a-cut': 'if (!header) this.input.skip',
      'varint-groups-reversed': 'length * 128',
      'varint-third-byte-misplaced': '[0, 7, 15',
      'varint-drops-high-bits': '>>> 0',
      'varint-prefix-is-unbounded': 'widest',
      'accepts-frame-one-over-the-limit': 'size - 1',
      'varint-encoder-wrong-at-128': 'rest > 0x80',
    }),
  },
  {
    name: 'codecs',
    files: inFolder('impls/faulty/codecs', 'sse json xml base64 http-chunked'),
    subjects: {
      ...prefixed('faulty/', {
        'sse-trims-data': '.trim()',
        'sse-forgets-the-cr': 'afterCr',
        'sse-decodes-chunks-alone': 'utf8.decode',
        'sse-dispatches-with-the-next-line': "!== 'dispatches-with",
        'json-looks-one-byte-back': "=== 'looks-one-byte-back'",
        'json-forgets-escape-at-a-cut': "=== 'forgets-escape",
        'json-keeps-stale-scan-position': ["!== 'keeps-stale", "held === ''"],
        'json-limits-the-buffer': "=== 'limits-the-buffer'",
        'xml-ignores-quotes': "=== 'ignores-quotes'",
        'xml-reads-tags-in-cdata': "=== 'reads-tags-in-cdata'",
        'xml-emits-prolog-at-a-cut': "=== 'emits-prolog",
        'xml-empty-element-has-no-depth': "=== 'empty-element",
        'base64-pads-every-chunk': "toString('base64')",
        'base64-decodes-chunks-alone': "chunk.toString(), 'base64'",
        'base64-strips-only-whole-crlf': 'text.replace(',
        'base64-ignores-the-high-bit': "'ascii'",
      }),
      ...prefixed('http-chunked/', {
        'size-wraps': '% 2 ** 32',
        'lower-case-only': '/[A-F]/',
        'leading-zero-ends': "startsWith('0')",
        'skips-two-bytes': 'endsData: () => true',
        'empty-write-ends': 'data.length.toString(16)',
      }),
    },
  },
  {
    name: 'ownership',
    files: inFolder('impls/faulty/ownership', 'counted plain'),
    checks: 'ownership',
    effort: 1,
    subjects: prefixed('faulty/', {
      'never-releases-read-bytes': 'readBytes(length).toBuffer()',
      'leaks-cumulation-on-close': 'end(): void {}',
      'leaks-cumulation-on-abort': 'abort(): void {}',
      'leaks-on-too-long': 'counted.ts input.readRetainedSlice',
      'leaks-while-discarding': 'input.readBytes(input.readableBytes())',
      'leaks-merged-chunk': 'chunk.retain()',
      'emits-unretained-slice': 'input.readSlice',
      'releases-twice-on-close': ['this.cumulation?.release()', 'counted.ts this.drop()'],
      'reads-after-release': ['line.release()', 'line.toBuffer()'],
      'compacts-under-its-slices': 'discardReadBytes',
      'recycles-its-output': 'this.#scratch',
      'wipes-its-input': 'chunk.fill(0)',
      'keeps-a-view-of-its-input': 'return part;',
      'remembers-every-frame': 'this.sizes.push',
      'buffers-past-its-limit': ['plain.ts return true', 'if (this.worthKeeping'],
    }),
  },
  {
    name: 'published packages',
    files: [
      ...inFolder('impls/npm', 'byline delimiter-stream frame-stream eventsource-parser'),
      ...inFolder('impls/protocols', 'iconv-lite irc-message'),
    ],
    subjects: {
      'byline@4.1.1': [fault(/0d\|0a/, 'chunk.split('), fault(CUT_CHARACTER, 'chunk.toString()')],
      'byline@4.2.2': [fault(/0d\|\|0a/, '_lastChunkEndedWithCR ='), fault(CUT_CHARACTER, 'chunk.toString()')],
      'byline@5.0.0': one('chunk.toString()'),
      'delimiter-stream@1.0.1 (CRLF)': [fault(/0d\|0a/, 's.split('), fault(CUT_CHARACTER, 'chunk.toString(')],
      'delimiter-stream@1.0.1 (LF)': one('chunk.toString('),
      'delimiter-stream@3.0.2 (CRLF)': [STUB, RECURSION, fault(/0d0d0a/, 'delimiterHits = 0', '=== delimiterChar')],
      'delimiter-stream@3.0.2 (LF)': [STUB, RECURSION],
      'frame-stream@1.1.1': [fault(/spurious/, 'readInt8'), fault(/crash/, 'writeInt8')],
      'eventsource-parser@3.0.3': one('crIndex !== -1)', 'lineEnd = crIndex'),
      'eventsource-parser@3.1.1': one('crIndex === chunk.length - 1', "chunk.indexOf('\\n') === -1"),
      'iconv-lite@0.7.3': one('i = seqStart', 'buf[i]'),
      'irc-message@3.0.2': one('chunk.toString()'),
    },
  },
  {
    name: 'published packages, growth',
    files: inFolder('impls/npm', 'split2 serialport-parser-delimiter'),
    checks: 'growth',
    effort: 1,
    subjects: {
      'split2@4.2.0': one('this[kLast].split', 'this[kLast] +='),
      '@serialport/parser-delimiter@13.0.0 (LF)': one('Buffer.concat'),
      '@serialport/parser-delimiter@13.0.0 (NETCONF)': one('Buffer.concat'),
    },
  },
  {
    name: 'two faults each',
    files: inFolder('harness/engine/fixtures', 'pairs branches'),
    subjects: {
      'nul and trim': [NUL, fault(/ 200a/, "has('trim')")],
      'nul and utf8': [NUL, fault(/ [89a-f]/, "has('utf8')")],
      'crlf and tail': [fault(/0d\|0a/, "has('crlf')"), TAIL],
      'third and tail': [TAIL, fault(/0a0a0a/, "has('third')")],
      'name and note': [NAME, fault(/ 54/, '// note')],
      'count and total': [COUNT, fault(/ 53/, '// total')],
      'size and sum': [fault(/ 43/, '// size'), fault(/ 53/, '// sum')],
      'name and count': [NAME, COUNT],
    },
  },
];
