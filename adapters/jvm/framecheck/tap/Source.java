package framecheck.tap;

import java.io.InputStream;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.nio.ByteOrder;
import java.nio.charset.Charset;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.StringJoiner;

/** A call that a test made, as Java source. */
final class Source {
  private static final int LONGEST = 128;

  final String text;
  /** What had to be left out of it. */
  String unwritten;
  /** It is given a listener, which calls `emit`. */
  boolean listens;
  /** It is given this stream, as `in`. */
  InputStream stream;

  Source(String start, Class<?>[] types, Object[] args) {
    StringJoiner all = new StringJoiner(", ", start + "(", ")");
    for (int index = 0; index < args.length; index++) all.add(write(args[index], types[index]));
    text = all.toString();
  }

  static String nameOf(Class<?> type) {
    return type.getCanonicalName().replaceFirst("^(java\\.lang|io\\.netty\\.handler\\.codec)\\.(?=[A-Z])", "");
  }

  /** A string, both in Java and in JSON. */
  static String quote(String text) {
    StringBuilder out = new StringBuilder("\"");
    for (char next : text.toCharArray()) {
      int escape = "\"\\\n\r".indexOf(next);
      if (escape >= 0) out.append('\\').append("\"\\nr".charAt(escape));
      else out.append(next >= ' ' && next <= '~' ? String.valueOf(next) : String.format("\\u%04x", (int) next));
    }
    return out.append('"').toString();
  }

  private String write(Object value, Class<?> type) {
    if (value == null) return type.getCanonicalName() == null ? "null" : "(" + nameOf(type) + ") null";
    Class<?> kind = value.getClass();
    if (value instanceof Boolean || value instanceof Integer) return value.toString();
    if (value instanceof Long) return value + "L";
    if (value instanceof Byte || value instanceof Short) return (value instanceof Byte ? "(byte) " : "(short) ") + value;
    if (value instanceof Double || value instanceof Float) return value + (value instanceof Float ? "f" : "");
    if (value instanceof Character) return "(char) " + (int) (Character) value;
    if (value instanceof String && ((String) value).length() < 4 * LONGEST) return quote((String) value);
    if (value instanceof Enum) return nameOf(((Enum<?>) value).getDeclaringClass()) + "." + ((Enum<?>) value).name();
    if (value instanceof Class && ((Class<?>) value).getCanonicalName() != null) return nameOf((Class<?>) value) + ".class";
    if (value instanceof ByteOrder) return "java.nio.ByteOrder." + value;
    if (value instanceof Charset) return "java.nio.charset.Charset.forName(" + quote(((Charset) value).name()) + ")";
    if (value instanceof java.time.Duration) return "java.time.Duration.parse(\"" + value + "\")";
    if (value instanceof InputStream && stream == null) {
      stream = (InputStream) value;
      return type == InputStream.class ? "in" : "new " + nameOf(type) + "(in)";
    }
    byte[] bytes = Origins.isNetty(kind, "ByteBuf") ? Bytes.of(value) : null;
    if (bytes != null) return "io.netty.buffer.Unpooled.wrappedBuffer(" + write(bytes, byte[].class) + ")";
    if (kind.isArray() && Array.getLength(value) <= LONGEST) {
      StringJoiner items = new StringJoiner(", ", "new " + nameOf(kind) + " {", "}");
      for (int index = 0; index < Array.getLength(value); index++)
        items.add(kind == byte[].class ? "" + Array.get(value, index) : write(Array.get(value, index), kind.getComponentType()));
      return items.toString();
    }
    if ((value instanceof List || value instanceof Set) && ((Collection<?>) value).size() <= LONGEST) {
      StringJoiner items = new StringJoiner(", ", value instanceof Set ? "java.util.Set.of(" : "java.util.List.of(", ")");
      for (Object item : (Collection<?>) value) items.add(write(item, Object.class));
      return items.toString();
    }
    String known = made(value);
    if (known != null) return known;
    if (type.isInterface() && !Origins.isOwn(kind) && !kind.getName().contains("$Mockito") && isListener(type)) {
      listens = true;
      return type == java.util.function.Consumer.class ? "emit::accept" : "Parsers.listener(" + nameOf(type) + ".class, emit)";
    }
    unwritten = "a " + type.getSimpleName();
    return write(null, type);
  }

  private static boolean isListener(Class<?> type) {
    for (Method method : type.getMethods())
      if (Modifier.isAbstract(method.getModifiers()) && method.getReturnType() != void.class && method.getReturnType() != boolean.class) return false;
    return true;
  }

  /** As the constant that holds it, or as it was made. */
  private static String made(Object value) {
    for (Field field : value.getClass().getFields()) {
      try {
        if (Modifier.isStatic(field.getModifiers()) && field.get(null) == value) return nameOf(field.getDeclaringClass()) + "." + field.getName();
      } catch (IllegalAccessException closed) {
        // It may still have been made in our sight.
      }
    }
    Instance instance = Tap.INSTANCES.get(value);
    boolean known = instance != null && instance.source != null && instance.source.unwritten == null && !instance.source.listens;
    return known ? instance.expression() : null;
  }
}
