import { basename } from 'node:path';
import { isRecord, Problem } from '../../core/problem.ts';
import type { JvmHandlers } from '../../core/result.ts';
import { revive } from '../../core/snapshot.ts';
import { portable } from '../../store/finding-file.ts';
import { handlersOf, parsersFor, withValues } from './java.ts';
import { bytesCode, escaped, indent, keepsErrors, type Language, only, type TestPlan, testBody } from './test-body.ts';

/** A frame as the test's `plain` prints it. */
function printed(value: unknown): string {
  if (typeof value === 'string' || Buffer.isBuffer(value)) return Buffer.from(value).toString('latin1');
  if (Array.isArray(value)) return `[${value.map(printed).join(', ')}]`;
  if (!isRecord(value)) return String(value);
  return `{${Object.keys(value)
    .sort()
    .map((key) => `${key}=${printed(value[key])}`)
    .join(', ')}}`;
}

const JAVA: Language = {
  bytes: (bytes) => `"${escaped(bytes, (byte) => `\\${byte.toString(8).padStart(3, '0')}`)}"`,
  repeat: (bytes, times) => `${bytes}.repeat(${times})`,
  list: (items) => `List.of(${items.join(', ')})`,
  copies: (item, times) => `Collections.nCopies(${times}, ${item})`,
  concat: (lists) => `Stream.of(${lists.join(', ')}).flatMap(List::stream).collect(Collectors.toList())`,
  frame: (json) => bytesCode(Buffer.from(printed(revive(JSON.parse(json))), 'latin1'), JAVA),
  feed: (chunks) => `feed(${chunks})`,
  declare: (name, value) => `List<String> ${name} = ${value};`,
  call: (expression) => `${expression};`,
  equal: (actual, expected) => `assertEquals(${expected}, ${actual});`,
  holds: (condition) => `assertTrue(${condition});`,
  not: (condition) => `!${condition}`,
  failed: (events) => `${events}.contains(ERROR)`,
  size: (list) => `${list}.size()`,
  first: (list, count) => `${list}.subList(0, Math.min(${count}, ${list}.size()))`,
  drop: (count) => `events.subList(0, ${count}).clear();`,
  dropIf: (item) => `if (events.indexOf(${item}) == 0) events.remove(0); // It may be left out.`,
};

const plainCode = (ignore: string[]): string => `  /** A frame as plain data, by its fields. */
  private static Object plain(Object value, Object... parents) throws Exception {
    if (value instanceof ByteBuf) return ((ByteBuf) value).toString(ISO_8859_1);
    if (value instanceof byte[]) return new String((byte[]) value, ISO_8859_1);
    if (value instanceof CharSequence) return plain(value.toString().getBytes(UTF_8));
    if (value instanceof Enum) return ((Enum<?>) value).name();
    if (value == null || value instanceof Channel || value instanceof ChannelHandler || value instanceof ChannelHandlerContext) return null;
    if (value.getClass() == DefaultByteBufHolder.class) return plain(((ByteBufHolder) value).content());
    if (Stream.of(parents).anyMatch(parent -> parent == value)) return Map.of("$cycle", true);
    Object[] path = Stream.concat(Stream.of(parents), Stream.of(new Object[] {value})).toArray();
    List<Object> items = new ArrayList<>();
    if (value instanceof Map) return plain(((Map<?, ?>) value).entrySet(), path);
    if (value instanceof Map.Entry) return plain(new Object[] {((Map.Entry<?, ?>) value).getKey(), ((Map.Entry<?, ?>) value).getValue()}, path);
    if (value instanceof Iterable) for (Object item : (Iterable<?>) value) items.add(plain(item, path));
    else if (value.getClass().isArray()) for (int at = 0; at < Array.getLength(value); at++) items.add(plain(Array.get(value, at), path));
    else if (value.getClass().getName().startsWith("java.")) return value;
    else {
      Map<String, Object> fields = new TreeMap<>();
      for (Class<?> type = value.getClass(); !type.getName().startsWith("java."); type = type.getSuperclass())
        for (Field field : type.getDeclaredFields()) {
          if ((field.getModifiers() & (Modifier.STATIC | Modifier.TRANSIENT)) != 0 || field.isSynthetic()) continue;
          if (field.getName().matches(${JSON.stringify(['refCnt|memoized.*|hashCode', ...ignore.map((name) => `\\Q${name}\\E`)].join('|'))})) continue;
          field.setAccessible(true);
          fields.put(field.getName(), plain(field.get(value), path));
        }
      return fields;
    }
    return items;
  }`;

const joinCode = (pieces: string[]): string => `  /** A body may come in any pieces. */
  @SuppressWarnings("unchecked")
  private static void add(List<Object> events, Object frame) {
    Object last = events.isEmpty() ? null : events.get(events.size() - 1);
    for (String name : ${JAVA.list(pieces.map((name) => JSON.stringify(name)))}) {
      Map<String, Object> ours = new TreeMap<>(frame instanceof Map ? (Map<String, Object>) frame : Map.of(".", frame));
      Map<String, Object> theirs = new TreeMap<>(last instanceof Map ? (Map<String, Object>) last : last == null ? Map.of() : Map.of(".", last));
      Object piece = ours.remove(name), before = theirs.remove(name);
      if ("".equals(piece)) return;
      if (!(piece instanceof String && before instanceof String && ours.equals(theirs))) continue;
      ours.put(name, "" + before + piece);
      events.set(events.size() - 1, ours.containsKey(".") ? ours.get(".") : ours);
      return;
    }
    events.add(frame);
  }`;

/** What the adapter joins unasked: bytes that pass through after a handshake, and Netty's own types for a body. */
const PASSING = `  /** What is only handed on after a handshake comes in any pieces. */
  private boolean passes(Object frame) {
    List<ChannelHandler> decoders = new ArrayList<>(pipeline.toMap().values());
    decoders.removeIf(each -> !(each instanceof ChannelInboundHandler) || each == pipeline.last());
    boolean netty = decoders.size() == 1 && decoders.get(0).getClass().getName().startsWith("io.netty.handler.codec.");
    shookHands |= netty && !(frame instanceof ByteBuf);
    if (!(frame instanceof ByteBuf && (decoders.isEmpty() || (netty && shookHands)))) return false;
    String piece = ((ByteBuf) frame).toString(ISO_8859_1);
    if (last() instanceof StringBuffer) ((StringBuffer) last()).append(piece);
    else if (!piece.isEmpty()) events.add(new StringBuffer(piece));
    return true;
  }

  private Object last() {
    return events.isEmpty() ? null : events.get(events.size() - 1);
  }`;

const BODIES = `  private Map<String, Object> body;

  /** Joins a body for which Netty has a pair of types, such as HttpContent and LastHttpContent. */
  private boolean joins(Object frame) throws Exception {
    if (!(frame instanceof ByteBufHolder) || !frame.getClass().getName().matches("io.netty.handler.codec.(?!.*[.]Full).*")) return false;
    for (Class<?> type : frame.getClass().getInterfaces()) {
      boolean ends = type.getSimpleName().startsWith("Last");
      if (!ends && type.getResource("Last" + type.getSimpleName() + ".class") == null) continue;
      String piece = ((ByteBufHolder) frame).content().toString(ISO_8859_1);
      if (piece.isEmpty() && !ends) return true;
      if (body == null || body != last()) events.add(body = new TreeMap<>());
      body.put("content", body.getOrDefault("content", "") + piece);
      if (!ends) return true;
      for (Method trailer : type.getDeclaredMethods())
        if (trailer.getParameterCount() == 0 && !ByteBufHolder.class.isAssignableFrom(trailer.getReturnType()))
          body.put(trailer.getName(), plain(trailer.invoke(frame)));
      body = null;
      return true;
    }
    return false;
  }`;

const COUNTING = `  private final List<ByteBuf> allocated = new ArrayList<>();
  private final ByteBufAllocator allocator = new AbstractByteBufAllocator() {
    protected ByteBuf newHeapBuffer(int size, int most) {
      allocated.add(new UnpooledHeapByteBuf(this, size, most));
      return allocated.get(allocated.size() - 1);
    }
    protected ByteBuf newDirectBuffer(int size, int most) { return newHeapBuffer(size, most); }
    public boolean isDirectBufferPooled() { return false; }
  };

  /** What Netty's shared allocators have handed out. */
  private static long shared() {
    PooledByteBufAllocator pool = PooledByteBufAllocator.DEFAULT;
    return pool.pinnedHeapMemory() + pool.pinnedDirectMemory() + UnpooledByteBufAllocator.DEFAULT.metric().usedDirectMemory();
  }

  /** Whoever gets a plain object must release the buffers in it. */
  private static void release(Object frame) throws Exception {
    if (frame instanceof ReferenceCounted) ((ReferenceCounted) frame).release();
    else for (Field field : frame.getClass().getDeclaredFields())
      if (!Modifier.isStatic(field.getModifiers()) && field.trySetAccessible()) ReferenceCountUtil.release(field.get(frame));
  }`;

/** A JUnit 5 test. Its package is the path after `java/`, or else that of the handlers. */
export function javaTest(plan: TestPlan, jvm: JvmHandlers): string {
  const { stored, assertion, file } = plan;
  const name = basename(file, '.java');
  const handlers = handlersOf(stored, jvm).map((each) => each.trim().replace(/;$/, ''));
  const [below, folders] = /.*\/java\/(?:(.*)\/)?/.exec(portable(file)) ?? [];
  const home = below
    ? folders?.replaceAll('/', '.')
    : /\b(?<!\.)(?!io\.netty|java\.)((?:[a-z]\w*\.)*[a-z]\w*)\.[A-Z]/.exec(handlers.join())?.[1];
  if (![name, ...(home?.split('.') ?? [])].every((word) => /^[A-Za-z_]\w*$/.test(word)))
    throw new Problem(`"${home ? `${home}.` : ''}${name}" is no name for a class`);
  const encodes = stored.role === 'encode';
  const counts = assertion.type === 'releases';
  const pieces = plan.joined ? ['.'] : plan.pieces;
  const frame =
    plan.structured || counts
      ? 'plain(frame)'
      : '(frame instanceof ByteBufHolder ? ((ByteBufHolder) frame).content() : (ByteBuf) frame).toString(ISO_8859_1)';
  const compares = !['releases', 'survives', 'ends'].includes(assertion.type);
  const passing = compares && !encodes && !plan.joined;
  const bodies = passing && plan.structured && plan.holdsContent;
  const alone = ['!over', ...only(passing, '!passes(frame)'), ...only(bodies, '!joins(frame)')].join(' && ');
  const record = counts
    ? 'held.add(frame);'
    : compares && `if (${alone}) ${pieces.length ? 'add(events, ' : 'events.add('}${frame});`;
  let body = testBody(plan, JAVA);
  const without = (error: string): string => `assertFalse(events.toString().contains("${error}"), events::toString);`;
  if (assertion.type === 'survives')
    body.push(
      '// It may reject the input, but not like this.',
      without(/\w+/.exec(assertion.error ?? '')?.[0] ?? 'StackOverflowError'),
    );
  if (counts)
    body = [
      'long before = shared();',
      ...body,
      without('IllegalReferenceCountException'),
      'for (ByteBuf buffer : allocated) assertEquals(0, buffer.refCnt(), "a buffer was not released");',
      'assertEquals(before, shared(), "a buffer of a shared allocator was not released");',
    ];
  if (stored.repeat) body = [`for (int run = 0; run < ${stored.repeat}; run++) {`, ...indent(body), '}'];
  if (assertion.type === 'ends')
    body = [
      `assertTimeoutPreemptively(java.time.Duration.ofMillis(${Math.ceil(assertion.timeoutMs)}), () -> {`,
      ...indent(body),
      '});',
    ];
  const allocator = counts ? 'allocator' : 'UnpooledByteBufAllocator.DEFAULT';
  return `${[
    ...only(home, `package ${home};\n`),
    'import static java.nio.charset.StandardCharsets.*;\nimport static org.junit.jupiter.api.Assertions.*;\n',
    ...'io.netty.buffer.* io.netty.channel.* io.netty.channel.embedded.EmbeddedChannel io.netty.handler.codec.* io.netty.util.* java.lang.reflect.* java.util.* java.util.stream.* org.junit.jupiter.api.DisplayName org.junit.jupiter.api.Test'
      .split(' ')
      .map((each) => `import ${each};`),
    `${parsersFor(handlers).imports}\nclass ${name} {\n  @Test\n  @DisplayName(${JSON.stringify(plan.title)})\n  void ${stored.role}s() throws Exception {`,
    ...indent(body, '    '),
    '  }\n',
    ...only(!keepsErrors(plan), '  private static final String ERROR = "an error";'),
    '  private final List<Object> events = new ArrayList<>();\n  private boolean over;',
    ...only(passing, '  private boolean shookHands;\n  private ChannelPipeline pipeline;'),
    ...[parsersFor(handlers).member].filter(Boolean),
    ...only(counts, '  private final List<Object> held = new ArrayList<>();', COUNTING),
    '\n  /** Bytes are written as strings, with a character for each. */\n  private List<String> feed(List<String> chunks) throws Exception {',
    ...indent(
      [
        'events.clear();',
        'over = false;',
        `EmbeddedChannel channel = new EmbeddedChannel(${handlers.join(', ')});`,
        ...only(passing, 'shookHands = false;', 'pipeline = channel.pipeline();'),
        ...only(counts, 'channel.config().setAllocator(allocator);'),
        'channel.pipeline().addLast(new ChannelInboundHandlerAdapter() {',
        '  public void channelRead(ChannelHandlerContext context, Object frame) throws Exception { take(frame); }',
        '  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) { error(cause); }',
        '});',
        ...(encodes ? [] : (jvm.requests ?? [])).map(
          (each) => `channel.writeAndFlush(${withValues(each, stored.options)});`,
        ),
        'for (int at = 0; at < chunks.size() && !over; at++) {',
        ...indent([
          `byte[] bytes = ${stored.view ? '("~~~~" + chunks.get(at) + "~~~~")' : 'chunks.get(at)'}.getBytes(ISO_8859_1);`,
          `ByteBuf chunk = ${allocator}.heapBuffer(bytes.length, bytes.length).writeBytes(bytes)${stored.view ? '.slice(2, bytes.length - 6).skipBytes(2)' : ''};`,
          encodes
            ? 'channel.write(chunk).addListener(future -> error(future.cause()));'
            : 'channel.pipeline().fireChannelRead(chunk).fireChannelReadComplete();',
          ...only(stored.flush, `if ((at + 1) % ${stored.flush} == 0) channel.flush();`),
          ...only(
            plan.resumes,
            'channel.pipeline().fireChannelRead(Unpooled.EMPTY_BUFFER); // After an error, a decoder waits for the next read.',
          ),
          'channel.runPendingTasks();',
          ...only(!encodes, 'if (!channel.isOpen()) error(new Exception("closed the channel"));'),
        ]),
        '}',
        ...only(assertion.type === 'prompt', 'over = true; // What the end brings is too late.'),
        `if (channel.isOpen()) channel${encodes && stored.audit !== 'abort' ? '.flush()' : ''}.close().addListener(future -> error(future.cause()));`,
        'channel.runPendingTasks();',
        `for (Object written; (written = channel.readOutbound()) != null; ) ${encodes ? 'take' : 'ReferenceCountUtil.release'}(written);`,
        ...only(counts, 'while (!held.isEmpty()) release(held.remove(0));'),
        'return events.stream().map(String::valueOf).collect(Collectors.toList());',
      ],
      '    ',
    ),
    '  }\n\n  private void take(Object frame) throws Exception {',
    '    if (frame instanceof DecoderResultProvider) error(((DecoderResultProvider) frame).decoderResult().cause());',
    ...only(record, `    ${record}`),
    ...only(!counts, '    ReferenceCountUtil.release(frame);'),
    '  }\n\n  private void error(Throwable cause) {',
    `    if (cause == null${counts ? '' : ' || over'}) return;`,
    `    events.add(${keepsErrors(plan) ? 'cause' : 'new StringBuilder(ERROR)'});`,
    ...only(!plan.resumes, '    over = true;'),
    '  }',
    ...only(
      handlers.join().includes('bytes("'),
      '\n  private static ByteBuf bytes(String hex) {\n    return Unpooled.wrappedBuffer(ByteBufUtil.decodeHexDump(hex));\n  }',
    ),
    ...only(plan.structured, '', plainCode(plan.ignore)),
    ...only(passing, '', PASSING),
    ...only(bodies, '', BODIES),
    ...only(pieces.length, '', joinCode(pieces)),
    '}',
  ].join('\n')}\n`;
}
