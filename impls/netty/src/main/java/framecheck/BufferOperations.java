package framecheck;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.CompositeByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.util.ResourceLeakTracker;
import java.lang.reflect.Constructor;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The operations of the buffer format, as calls on Netty. One that a release lacks is left out. */
final class BufferOperations {
  record Call(BufferLedger ledger, ByteBuf self, ByteBuf other, List<?> args) {
    int integer(int index) {
      return ((Number) args.get(index)).intValue();
    }

    byte[] bytes(int index) {
      return HexFormat.of().parseHex((String) args.get(index));
    }

    String text(int index) {
      return (String) args.get(index);
    }

    ByteBuf allocated(int index) {
      byte[] bytes = bytes(index);
      return ledger.allocate(bytes.length, bytes.length).writeBytes(bytes);
    }

    CompositeByteBuf composite() {
      return (CompositeByteBuf) self;
    }
  }

  interface Operation {
    Object apply(Call call) throws Exception;
  }

  static final Map<String, Operation> ALL = new LinkedHashMap<>();

  static {
    ALL.put("buffer", call -> call.ledger.allocate(call.integer(0), call.integer(1)));
    ALL.put("from", call -> call.allocated(0));
    ALL.put("compositeBuffer", call -> call.ledger.compositeBuffer());
    ALL.put("unreleased", call -> call.ledger.unreleased());
    ALL.put("leakAware", call -> leakAware(call.self));

    ALL.put("contents", call -> contents(call.self));
    ALL.put("getBytes", call -> get(call.self, call.integer(0), call.integer(1)));
    ALL.put("setBytes", call -> call.self.setBytes(call.integer(0), call.bytes(1)));
    ALL.put("writeBytes", call -> call.self.writeBytes(call.bytes(0)));
    ALL.put("readBytes", call -> {
      byte[] bytes = new byte[call.integer(0)];
      call.self.readBytes(bytes);
      return HexFormat.of().formatHex(bytes);
    });
    ALL.put("setReaderIndex", call -> call.self.readerIndex(call.integer(0)));
    ALL.put("setWriterIndex", call -> call.self.writerIndex(call.integer(0)));
    ALL.put("setCapacity", call -> call.self.capacity(call.integer(0)));
    ALL.put("indexOfByte", call -> call.self.indexOf(call.integer(0), call.integer(1), (byte) call.integer(2)));

    ALL.put("writeUtf8", call -> ByteBufUtil.writeUtf8(call.self, (String) call.args.get(0)));
    ALL.put("hashCode", call -> ByteBufUtil.hashCode(call.self));
    ALL.put("hexDump", call -> ByteBufUtil.hexDump(call.self));
    ALL.put("equals", call -> ByteBufUtil.equals(call.self, call.other));
    ALL.put("compare", call -> ByteBufUtil.compare(call.self, call.other));
    find(ByteBufUtil.class, "indexOf", ByteBuf.class, ByteBuf.class).ifPresent(method ->
        ALL.put("indexOf", call -> method.invoke(null, Unpooled.wrappedBuffer(call.bytes(0)), call.self)));

    ALL.put("addComponent", call -> call.composite().addComponent((Boolean) call.args.get(0), call.other));
    ALL.put("insertComponent", call ->
        call.composite().addComponent((Boolean) call.args.get(0), call.integer(1), call.other));
    ALL.put("component", call -> contents(call.composite().component(call.integer(0))));
    ALL.put("componentAtOffset", call -> contents(call.composite().componentAtOffset(call.integer(0))));

    sameName("readableBytes readerIndex writerIndex capacity clear discardReadBytes refCnt retain release");
    sameName("markReaderIndex resetReaderIndex markWriterIndex resetWriterIndex");
    sameName("duplicate retainedDuplicate asReadOnly numComponents consolidate discardReadComponents");
    sameName("skipBytes writeZero ensureWritable readSlice readRetainedSlice removeComponent", int.class);
    sameName("slice retainedSlice copy", int.class, int.class);
    sameName("maxCapacity writableBytes maxWritableBytes isReadOnly touch");
    sameName("isReadable isWritable toComponentIndex toByteIndex", int.class);
    sameName("setIndex setZero removeComponents", int.class, int.class);
    sameName("bytesBefore", int.class, int.class, byte.class);
    sameName("getCharSequence", int.class, int.class, Charset.class);
    sameName("readCharSequence", int.class, Charset.class);
    sameName("setCharSequence", int.class, CharSequence.class, Charset.class);
    sameName("writeCharSequence", CharSequence.class, Charset.class);
    overload("getString", "toString", int.class, int.class, Charset.class);
    overload("tryEnsureWritable", "ensureWritable", int.class, boolean.class);
    overload("sliceReadable", "slice");
    overload("retainedSliceReadable", "retainedSlice");
    overload("copyReadable", "copy");
    overload("readCopy", "readBytes", int.class);
    overload("retainBy", "retain", int.class);
    overload("releaseBy", "release", int.class);
    overload("consolidateRange", "consolidate", int.class, int.class);
    overload("readBytesInto", "readBytes", ByteBuf.class, int.class);
    overload("readBytesIntoAt", "readBytes", ByteBuf.class, int.class, int.class);
    overload("getBytesInto", "getBytes", int.class, ByteBuf.class, int.class);
    overload("getBytesIntoAt", "getBytes", int.class, ByteBuf.class, int.class, int.class);
    overload("writeBytesFrom", "writeBytes", ByteBuf.class, int.class);
    overload("writeBytesFromAt", "writeBytes", ByteBuf.class, int.class, int.class);
    overload("setBytesFrom", "setBytes", int.class, ByteBuf.class, int.class);
    overload("setBytesFromAt", "setBytes", int.class, ByteBuf.class, int.class, int.class);
    sameName("addFlattenedComponents", boolean.class, ByteBuf.class);

    utility("isAccessible readUnsignedShortBE readIntBE", ByteBuf.class);
    utility("writeShortBE writeMediumBE", ByteBuf.class, int.class);
    utility("setShortBE", ByteBuf.class, int.class, int.class);
    utility("writeAscii", ByteBuf.class, CharSequence.class);
    utility("isText", ByteBuf.class, int.class, int.class, Charset.class);
    utility("utf8Bytes utf8MaxBytes decodeHexDump", CharSequence.class);
    utility("swapShort", short.class);
    utility("swapMedium swapInt", int.class);
    utility("swapLong", long.class);
    find(ByteBufUtil.class, "decodeHexByte", CharSequence.class, int.class).ifPresent(method ->
        ALL.put("decodeHexByte", call -> method.invoke(null, call.text(0), 0)));
    find(ByteBufUtil.class, "reserveAndWriteUtf8", ByteBuf.class, CharSequence.class, int.class).ifPresent(method ->
        ALL.put("reserveAndWriteUtf8", call ->
            method.invoke(null, call.self, call.text(0), call.text(0).getBytes(charset("utf8")).length)));
    ALL.put("hexDumpRange", call -> ByteBufUtil.hexDump(call.self, call.integer(0), call.integer(1)));
    ALL.put("prettyHexDump", call ->
        ByteBufUtil.prettyHexDump(call.self, call.integer(0), call.integer(1)).replace(System.lineSeparator(), "\n"));
    ALL.put("toArray", call -> ByteBufUtil.getBytes(call.self, call.integer(0), call.integer(1)));
    ALL.put("equalRanges", call ->
        ByteBufUtil.equals(call.self, call.integer(0), call.other, call.integer(1), call.integer(2)));
    ALL.put("readAllocated", call -> ByteBufUtil.readBytes(call.ledger, call.self, call.integer(0)));
    ALL.put("encodeString", call ->
        ByteBufUtil.encodeString(call.ledger, CharBuffer.wrap(call.text(0)), charset(call.text(1))));

    ALL.put("discardSomeReadBytes", call -> call.self.discardSomeReadBytes().discardReadBytes());
    ALL.put("nioBuffer", call -> joined(call.self.nioBuffer(call.integer(0), call.integer(1))));
    ALL.put("nioBuffers", call -> joined(call.self.nioBuffers(call.integer(0), call.integer(1))));
    ALL.put("forEachByte", call ->
        call.self.forEachByte(call.integer(0), call.integer(1), value -> value != (byte) call.integer(2)));
    ALL.put("forEachByteDesc", call ->
        call.self.forEachByteDesc(call.integer(0), call.integer(1), value -> value != (byte) call.integer(2)));
    ALL.put("addComponents", call ->
        call.composite().addComponents((Boolean) call.args.get(0), call.other, call.allocated(1)));
    ALL.put("iterator", call -> listed(call.composite()));
    ALL.put("decompose", call -> listed(call.composite().decompose(call.integer(0), call.integer(1))));
    ALL.put("decomposedPart", call -> {
      List<ByteBuf> parts = call.composite().decompose(call.integer(0), call.integer(1));
      return parts.get(parts.size() - 1);
    });

    number("Boolean", boolean.class);
    number("Char", int.class);
    for (String order : List.of("", "LE")) {
      for (String type : List.of("Byte", "Short", "Medium", "Int")) {
        number(type + order, int.class);
        number("Unsigned" + type + order, int.class);
      }
      number("Long" + order, long.class);
      number("Float" + order, float.class);
      number("Double" + order, double.class);
    }
  }

  private static void number(String name, Class<?> type) {
    sameName("get" + name, int.class);
    sameName("read" + name);
    sameName("set" + name, int.class, type);
    sameName("write" + name, type);
  }

  /** Operations that are Netty's methods of the same names. */
  private static void sameName(String names, Class<?>... types) {
    for (String name : names.split(" ")) overload(name, name, types);
  }

  /** A method of a buffer. A ByteBuf among its parameters is the second buffer. */
  private static void overload(String operation, String name, Class<?>... types) {
    find(ByteBuf.class, name, types).or(() -> find(CompositeByteBuf.class, name, types)).ifPresent(method ->
        ALL.put(operation, call -> invoke(method, call.self, call.other, call.args)));
  }

  /** Functions of ByteBufUtil by the same names. */
  private static void utility(String names, Class<?>... types) {
    for (String name : names.split(" ")) {
      find(ByteBufUtil.class, name, types).ifPresent(method ->
          ALL.put(name, call -> invoke(method, null, call.self, call.args)));
    }
  }

  private static Object invoke(Method method, ByteBuf receiver, ByteBuf buffer, List<?> given) throws Exception {
    Class<?>[] types = method.getParameterTypes();
    Object[] args = new Object[types.length];
    for (int index = 0, next = 0; index < args.length; index++)
      args[index] = types[index] == ByteBuf.class ? buffer : cast(given.get(next++), types[index]);
    Object result = method.invoke(receiver, args);
    // An unsigned int is a Java long too, but fits a JSON number.
    return method.getName().contains("Long") && result instanceof Long ? result.toString() : result;
  }

  private static Optional<Method> find(Class<?> owner, String name, Class<?>... types) {
    try {
      return Optional.of(owner.getMethod(name, types));
    } catch (NoSuchMethodException absent) {
      return Optional.empty();
    }
  }

  private static Object cast(Object value, Class<?> type) {
    if (type == boolean.class || type == CharSequence.class) return value;
    if (type == Charset.class) return charset((String) value);
    if (type == byte.class) return (byte) ((Number) value).intValue();
    if (type == short.class) return (short) ((Number) value).intValue();
    if (type == long.class) return Long.parseLong((String) value);
    if (type == float.class) return (float) ((Number) value).doubleValue();
    if (type == double.class) return ((Number) value).doubleValue();
    return ((Number) value).intValue();
  }

  private static Charset charset(String name) {
    return Charset.forName(name.equals("utf16le") ? "UTF-16LE" : name);
  }

  private static String listed(Iterable<ByteBuf> parts) {
    List<String> hex = new ArrayList<>();
    for (ByteBuf part : parts) hex.add(contents(part));
    return String.join(" ", hex);
  }

  private static String joined(ByteBuffer... parts) {
    StringBuilder hex = new StringBuilder();
    for (ByteBuffer part : parts) while (part.hasRemaining()) hex.append(HexFormat.of().toHexDigits(part.get()));
    return hex.toString();
  }

  private static String contents(ByteBuf buffer) {
    return get(buffer, buffer.readerIndex(), buffer.readableBytes());
  }

  private static String get(ByteBuf buffer, int index, int length) {
    byte[] bytes = new byte[length];
    buffer.getBytes(index, bytes);
    return HexFormat.of().formatHex(bytes);
  }

  /** The wrapper that Netty's default level puts on a random sample of buffers. No public call makes one for certain. */
  private static Object leakAware(ByteBuf buffer) throws ReflectiveOperationException {
    Class<?>[] tracker = {ResourceLeakTracker.class};
    Constructor<?> wrapper =
        Class.forName("io.netty.buffer.SimpleLeakAwareByteBuf").getDeclaredConstructor(ByteBuf.class, tracker[0]);
    wrapper.setAccessible(true);
    Object silent = Proxy.newProxyInstance(tracker[0].getClassLoader(), tracker, (proxy, method, args) ->
        method.getReturnType() == boolean.class ? true : null);
    return wrapper.newInstance(buffer, silent);
  }
}
