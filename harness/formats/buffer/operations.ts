import type { TraitSpec } from '../../core/format.ts';
import type { Operation, Value } from '../../core/script.ts';
import { NUMBER_TYPES, type NumberType } from './numbers.ts';

export const BUFFER_TRAITS: Readonly<Record<string, TraitSpec>> = {
  retainedViews: {
    summary: "Whether a retained slice or duplicate shares its parent's count, or has its own, as pooled ones do.",
    values: ['shared', 'own'],
  },
};

export const CHARSETS: readonly string[] = ['utf8', 'latin1', 'utf16le'];

/** An `offset` is an index into the second buffer, and a `count` is of components or references. */
export type Parameter =
  | 'index'
  | 'offset'
  | 'length'
  | 'ordinal'
  | 'count'
  | 'flag'
  | 'int'
  | 'long'
  | 'float'
  | 'bytes'
  | 'text'
  | 'charset';

/** What an operation is called on. `indexed` is a ByteBuf, composite or not; `none` is the allocator. */
export type Receiver = 'none' | 'any' | 'indexed' | 'composite' | 'list';

export interface OperationSpec {
  name: string;
  /** Operations that do the same job. Findings are told apart by it, and scripts are drawn from a few at a time. */
  group: string;
  on: Receiver;
  parameters: readonly Parameter[];
  /** It takes a second buffer. */
  pairs?: boolean;
  /** It returns a buffer. */
  makes?: boolean;
  number?: NumberType;
  /** The operation that it must behave as. */
  like?: string;
}

function group(
  name: string,
  on: Receiver,
  members: Record<string, Parameter[]>,
  more?: Partial<OperationSpec>,
): OperationSpec[] {
  return Object.entries(members).map(([op, parameters]) => ({ name: op, group: name, on, parameters, ...more }));
}

function accessors(number: NumberType): OperationSpec[] {
  const { name, kind, width } = number;
  const value = kind === 'float' ? 'float' : width === 8 ? 'long' : 'int';
  const readers = [
    ...group('get', 'any', { [`get${name}`]: ['index'] }, { number }),
    ...group('read', 'indexed', { [`read${name}`]: [] }, { number }),
  ];
  if (kind === 'unsigned') return readers;
  return [
    ...readers,
    ...group('set', 'any', { [`set${name}`]: ['index', value] }, { number }),
    ...group('write', 'any', { [`write${name}`]: [value] }, { number }),
  ];
}

const MAKES = { makes: true };
const PAIRS = { pairs: true };

/** Within a group, the simplest comes first. */
const DISTINCT: readonly OperationSpec[] = [
  group('create', 'none', { from: ['bytes'], buffer: ['length', 'length'], list: [] }, MAKES),
  group('composite', 'none', { compositeBuffer: [] }, MAKES),
  group('audit', 'none', { unreleased: [] }),
  group('state', 'any', { contents: [], readableBytes: [] }),
  group('state', 'indexed', { readerIndex: [], writerIndex: [], capacity: [], refCnt: [] }),
  group('state', 'composite', { numComponents: [] }),
  group('get', 'any', { getBytes: ['index', 'length'] }),
  group('set', 'any', { setBytes: ['index', 'bytes'] }),
  group('read', 'indexed', { readBytes: ['length'], skipBytes: ['length'] }),
  group('write', 'any', { writeBytes: ['bytes'] }),
  group('write', 'indexed', { writeZero: ['length'] }),
  group('text', 'indexed', { writeUtf8: ['text'] }),
  ...NUMBER_TYPES.map(accessors),
  group('index', 'indexed', { clear: [], setReaderIndex: ['index'], setWriterIndex: ['index'] }),
  group('mark', 'indexed', { markReaderIndex: [], resetReaderIndex: [], markWriterIndex: [], resetWriterIndex: [] }),
  group('capacity', 'indexed', { setCapacity: ['index'], ensureWritable: ['length'] }),
  group('discard', 'indexed', { discardReadBytes: [] }),
  group('discard', 'composite', { discardReadComponents: [] }),
  group('view', 'indexed', { slice: ['index', 'length'], readSlice: ['length'], duplicate: [] }, MAKES),
  group(
    'retained-view',
    'indexed',
    { retainedSlice: ['index', 'length'], readRetainedSlice: ['length'], retainedDuplicate: [] },
    MAKES,
  ),
  group('read-only', 'indexed', { asReadOnly: [] }, MAKES),
  group('wrap', 'indexed', { leakAware: [] }, MAKES),
  group('copy', 'indexed', { copy: ['index', 'length'] }, MAKES),
  group('count', 'indexed', { release: [], retain: [] }),
  group('add', 'composite', { addComponent: ['flag'], insertComponent: ['flag', 'ordinal'] }, PAIRS),
  group('remove', 'composite', { removeComponent: ['ordinal'] }),
  group('consolidate', 'composite', { consolidate: [] }),
  group('component', 'composite', { component: ['ordinal'], componentAtOffset: ['index'] }),
  group('search', 'any', { indexOf: ['bytes'] }),
  group('search', 'indexed', { indexOfByte: ['index', 'index', 'int'] }),
  group('digest', 'any', { hashCode: [], hexDump: [] }),
  group('compare', 'any', { equals: [], compare: [] }, PAIRS),
  group('insert', 'list', { prepend: ['bytes'], insert: ['index', 'bytes'] }),
  group('join', 'list', { appendList: [] }, PAIRS),
  group('consume', 'list', { consume: ['length'] }),
  group('sublist', 'list', { sublist: ['index', 'length'] }, MAKES),
  group('state', 'indexed', {
    maxCapacity: [],
    writableBytes: [],
    maxWritableBytes: [],
    isReadOnly: [],
    isAccessible: [],
  }),
  group('state', 'indexed', { isReadable: ['length'], isWritable: ['length'], touch: [] }),
  group('get', 'indexed', { getBoolean: ['index'] }),
  group('set', 'indexed', { setBoolean: ['index', 'flag'], setZero: ['index', 'length'] }),
  group('read', 'indexed', { readBoolean: [] }),
  group('write', 'indexed', { writeBoolean: ['flag'] }),
  group(
    'copy-out',
    'indexed',
    {
      readBytesInto: ['length'],
      readBytesIntoAt: ['offset', 'length'],
      getBytesInto: ['index', 'length'],
      getBytesIntoAt: ['index', 'offset', 'length'],
    },
    PAIRS,
  ),
  group(
    'copy-in',
    'indexed',
    {
      writeBytesFrom: ['length'],
      writeBytesFromAt: ['offset', 'length'],
      setBytesFrom: ['index', 'length'],
      setBytesFromAt: ['index', 'offset', 'length'],
    },
    PAIRS,
  ),
  group('text', 'indexed', {
    writeAscii: ['text'],
    reserveAndWriteUtf8: ['text'],
    writeCharSequence: ['text', 'charset'],
    setCharSequence: ['index', 'text', 'charset'],
    getCharSequence: ['index', 'length', 'charset'],
    readCharSequence: ['length', 'charset'],
    isText: ['index', 'length', 'charset'],
  }),
  group('text', 'none', { encodeString: ['text', 'charset'] }, MAKES),
  group('digest', 'indexed', { hexDumpRange: ['index', 'length'], prettyHexDump: ['index', 'length'] }),
  group('convert', 'none', {
    swapShort: ['int'],
    swapMedium: ['int'],
    swapInt: ['int'],
    swapLong: ['long'],
    utf8Bytes: ['text'],
    utf8MaxBytes: ['text'],
    decodeHexDump: ['bytes'],
    decodeHexByte: ['bytes'],
  }),
  group('index', 'indexed', { setIndex: ['index', 'index'] }),
  group('capacity', 'indexed', { tryEnsureWritable: ['length', 'flag'] }),
  group('view', 'indexed', { sliceReadable: [] }, MAKES),
  group('retained-view', 'indexed', { retainedSliceReadable: [] }, MAKES),
  group('copy', 'indexed', { copyReadable: [], readCopy: ['length'] }, MAKES),
  group('count', 'indexed', { releaseBy: ['count'], retainBy: ['count'] }),
  group('add', 'composite', { addComponents: ['flag', 'bytes'], addFlattenedComponents: ['flag'] }, PAIRS),
  group('remove', 'composite', { removeComponents: ['ordinal', 'count'] }),
  group('consolidate', 'composite', { consolidateRange: ['ordinal', 'count'] }),
  group('component', 'composite', {
    iterator: [],
    decompose: ['index', 'length'],
    toComponentIndex: ['index'],
    toByteIndex: ['ordinal'],
  }),
  group('decompose', 'composite', { decomposedPart: ['index', 'length'] }, MAKES),
  group('search', 'indexed', {
    bytesBefore: ['index', 'length', 'int'],
    forEachByte: ['index', 'length', 'int'],
    forEachByteDesc: ['index', 'length', 'int'],
  }),
  group('compare', 'indexed', { equalRanges: ['index', 'offset', 'length'] }, PAIRS),
].flat();

/** Other ways to the same result, by the operation that each must behave as. */
const SYNONYMS: Readonly<Record<string, readonly string[]>> = {
  getUnsignedShort: ['getChar'],
  readUnsignedShort: ['readChar', 'readUnsignedShortBE'],
  setShort: ['setChar', 'setShortBE'],
  writeShort: ['writeChar', 'writeShortBE'],
  writeMedium: ['writeMediumBE'],
  readInt: ['readIntBE'],
  getBytes: ['toArray', 'nioBuffer', 'nioBuffers'],
  getCharSequence: ['getString'],
  readCopy: ['readAllocated'],
  discardReadBytes: ['discardSomeReadBytes'],
};

export const OPERATIONS: ReadonlyMap<string, OperationSpec> = new Map(
  [
    ...DISTINCT,
    ...DISTINCT.flatMap((spec) =>
      (Object.hasOwn(SYNONYMS, spec.name) ? SYNONYMS[spec.name] : []).map((name) => ({
        ...spec,
        name,
        like: spec.name,
      })),
    ),
  ].map((spec) => [spec.name, spec]),
);

/** No script makes a buffer hold more, so that none can exhaust a subject. */
export const MOST_BYTES = 1024;

function fits(parameter: Parameter, value: Value): boolean {
  switch (parameter) {
    case 'flag':
      return typeof value === 'boolean';
    case 'float':
      return Number.isFinite(value) && !Object.is(value, -0);
    case 'long':
      return (
        typeof value === 'string' && /^-?\d{1,19}$/.test(value) && BigInt.asIntN(64, BigInt(value)) === BigInt(value)
      );
    case 'bytes':
      return typeof value === 'string' && value.length <= 2 * MOST_BYTES && /^([0-9a-f]{2})*$/.test(value);
    case 'charset':
      return CHARSETS.includes(value as string);
    case 'text':
      return typeof value === 'string' && value.length <= MOST_BYTES && !/\p{Cs}/u.test(value);
    default:
      return typeof value === 'number' && Object.is(value | 0, value);
  }
}

/** What is wrong with the way that an operation is written, if anything. */
export function flawIn(operation: Operation): string | undefined {
  const { op, args = [] } = operation;
  const spec = OPERATIONS.get(op);
  if (!spec) return `unknown operation ${JSON.stringify(op)}`;
  const { parameters } = spec;
  if (args.length !== parameters.length || !parameters.every((parameter, index) => fits(parameter, args[index])))
    return `${op} takes (${parameters.join(', ')}), got ${JSON.stringify(args)}`;
  for (const [field, needed] of [
    ['on', spec.on !== 'none'],
    ['with', spec.pairs],
    ['as', spec.makes],
  ] as const) {
    const name = operation[field];
    if (needed ? !/^[a-z]\w{0,31}$/.test(name ?? '') : name !== undefined)
      return needed ? `${op} needs "${field}": a name such as "a"` : `${op} takes no "${field}"`;
  }
  return undefined;
}
