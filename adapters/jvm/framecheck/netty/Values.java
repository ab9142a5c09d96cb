package framecheck.netty;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.util.Recycler;
import io.netty.util.ReferenceCounted;
import io.netty.util.ResourceLeak;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.math.BigInteger;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Date;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.StringJoiner;

/** Writes one frame's objects as JSON, by their fields, with the protocol's tags for what JSON lacks. */
final class Values {
  private static final int DEEPEST = 150;
  /** The largest whole number that JSON carries exactly. */
  private static final long EXACT = 1L << 53;
  /** A field of these types points at the machinery around a message, and is none of its content. */
  private static final List<Class<?>> MACHINERY = List.of(
      Channel.class, ChannelHandler.class, ChannelHandlerContext.class, ByteBufAllocator.class, Recycler.Handle.class,
      ResourceLeak.class, Thread.class, ClassLoader.class);
  private static final ClassValue<Map<String, Field>> FIELDS = new ClassValue<>() {
    @Override
    protected Map<String, Field> computeValue(Class<?> type) {
      return fieldsOf(type);
    }
  };

  /** Beside other languages, a map must be told from a list of pairs, and a float needs all the digits of a double. */
  private static final boolean COMPARING = System.getenv("FRAMECHECK_COMPARING") != null;

  /** The names of the fields that the present subject does not want read. */
  static List<?> ignored = List.of();

  /** The outermost reference-counted objects that were met. */
  final Set<ReferenceCounted> counted = Collections.newSetFromMap(new IdentityHashMap<>(4));
  /** How many bytes were met. */
  long size;

  private final Set<Object> path = Collections.newSetFromMap(new IdentityHashMap<>());
  private int countedDepth;

  String json(Object value) {
    if (value == null || value instanceof Boolean) return String.valueOf(value);
    if (value instanceof CharSequence && Compact.suits(((CharSequence) value).length()))
      return tagged("$text", Compact.digestOf(value.toString()));
    if (value instanceof CharSequence || value instanceof Character) return Json.quote(value.toString());
    if (value instanceof Enum) return Json.quote(((Enum<?>) value).name());
    if (value instanceof Number && isJdk(value.getClass())) return number((Number) value);
    if (value instanceof byte[]) return bytes(Unpooled.wrappedBuffer((byte[]) value));
    if (value instanceof ByteBuffer) return bytes(Unpooled.wrappedBuffer((ByteBuffer) value));
    for (Class<?> type : MACHINERY) if (type.isInstance(value)) return "null";
    if (path.size() >= DEEPEST) return "{\"$deep\":true}";
    if (!path.add(value)) return "{\"$cycle\":true}";
    boolean counts = value instanceof ReferenceCounted;
    if (counts && countedDepth++ == 0) counted.add((ReferenceCounted) value);
    String json = value instanceof ByteBuf ? bytes((ByteBuf) value) : compound(value);
    if (counts) countedDepth--;
    path.remove(value);
    return json;
  }

  private String compound(Object value) {
    Class<?> type = value.getClass();
    if (type.isArray()) {
      StringJoiner items = new StringJoiner(",", "[", "]");
      for (int index = 0; index < Array.getLength(value); index++) items.add(json(Array.get(value, index)));
      return items.toString();
    }
    if (value instanceof Optional) return json(((Optional<?>) value).orElse(null));
    if (value instanceof Date) return "{\"$date\":" + ((Date) value).getTime() + "}";
    // Its name would be looked up, or left as the last look-up had it.
    if (value instanceof InetAddress) return Json.quote(((InetAddress) value).getHostAddress());
    if (value instanceof Throwable) return Json.quote(value.toString());
    if (value instanceof Map.Entry) return json(new Object[] {((Map.Entry<?, ?>) value).getKey(), ((Map.Entry<?, ?>) value).getValue()});
    boolean library = isJdk(type) || type.getName().startsWith("io.netty.");
    // To iterate over a message that holds a buffer may use up that buffer, or make slices of it.
    String items = value instanceof Path || (!library && holdsBuffer(type)) ? null : items(value);
    if (items != null && library) return items;
    if (isJdk(type)) return hasOwnText(type) ? Json.quote(value.toString()) : tagged("$opaque", "a " + type.getName());

    StringJoiner fields = new StringJoiner(",", "{", "}");
    if (!type.isSynthetic()) fields.add("\"$.constructor\":" + Json.quote(type.getSimpleName()));
    if (items != null) fields.add("\"$.items\":" + items);
    for (Map.Entry<String, Field> field : FIELDS.get(type).entrySet()) {
      try {
        Object item = field.getValue().get(value);
        if (!ignored.contains(field.getValue().getName())) fields.add(field.getKey() + ":" + json(item));
        // A buffer that is not read must still be released.
        else if (item instanceof ReferenceCounted && countedDepth == 0) counted.add((ReferenceCounted) item);
      } catch (IllegalAccessException closed) {
        fields.add(field.getKey() + ":" + tagged("$opaque", "a field that cannot be read"));
      }
    }
    return fields.toString();
  }

  private static boolean holdsBuffer(Class<?> type) {
    for (Field field : FIELDS.get(type).values()) if (ByteBuf.class.isAssignableFrom(field.getType())) return true;
    return false;
  }

  /** What a collection holds, or null. A set or a map may go by hash codes that differ from run to run, so it is sorted. */
  private String items(Object value) {
    Object all = value instanceof Map ? ((Map<?, ?>) value).entrySet() : value;
    if (!(all instanceof Iterable)) return null;
    List<String> items = new ArrayList<>();
    for (Object item : (Iterable<?>) all) items.add(json(item));
    if (all instanceof Set && !value.getClass().getSimpleName().startsWith("Linked")) Collections.sort(items);
    String list = "[" + String.join(",", items) + "]";
    return COMPARING && value instanceof Map ? "{\"$map\":" + list + "}" : list;
  }

  private static String number(Number value) {
    if (value instanceof Double || value instanceof Float) {
      double real = value.doubleValue();
      if (Double.compare(real, -0.0) == 0) return tagged("$number", "-0");
      if (!Double.isFinite(real)) return tagged("$number", value.toString());
      return COMPARING ? Double.toString(real) : value.toString();
    }
    if (value instanceof java.math.BigDecimal) return Json.quote(value.toString());
    boolean large = value instanceof BigInteger
        ? ((BigInteger) value).bitLength() > 52
        : value.longValue() >= EXACT || value.longValue() <= -EXACT;
    return large ? tagged("$bigint", value.toString()) : value.toString();
  }

  private String bytes(ByteBuf buffer) {
    size += buffer.readableBytes();
    if (Compact.suits(buffer.readableBytes())) return tagged("$text", Compact.digestOf(buffer));
    return "{\"$hex\":\"" + Frame.hexOf(buffer) + "\"}";
  }

  static boolean isCodecs(Class<?> type) {
    return type.getName().startsWith("io.netty.handler.codec.");
  }

  static String tagged(String tag, String text) {
    return "{\"" + tag + "\":" + Json.quote(text) + "}";
  }

  /** The JDK's modules are closed to reflection. */
  private static boolean isJdk(Class<?> type) {
    return type.getModule().isNamed();
  }

  private static boolean hasOwnText(Class<?> type) {
    return type == Object.class || Arrays.stream(type.getMethods())
        .anyMatch(method -> method.getName().equals("toString") && method.getDeclaringClass() != Object.class);
  }

  /** By their quoted names. Reference counts, and hashes and sizes that are worked out when first asked for, are left out. */
  private static Map<String, Field> fieldsOf(Class<?> type) {
    Map<String, Field> fields = new LinkedHashMap<>();
    for (Class<?> level = type; level != null && !isJdk(level); level = level.getSuperclass()) {
      for (Field field : level.getDeclaredFields()) {
        String name = field.getName();
        if ((field.getModifiers() & (Modifier.STATIC | Modifier.TRANSIENT)) != 0 || field.isSynthetic()) continue;
        if (name.matches("refCnt|memoized.*|.*Memoized.*|(cached|_)?[hH]ashCode")) continue;
        field.setAccessible(true);
        String key = name.startsWith("$") ? "$" + name : name;
        fields.put(Json.quote(fields.containsKey(Json.quote(key)) ? level.getSimpleName() + "." + key : key), field);
      }
    }
    return fields;
  }
}
