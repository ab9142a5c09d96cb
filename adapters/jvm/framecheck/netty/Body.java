package framecheck.netty;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufHolder;
import io.netty.buffer.ByteBufUtil;
import java.lang.reflect.Method;
import java.util.Optional;
import java.util.zip.CRC32;

/** A body that comes in as many pieces as its input had chunks. It is one frame. */
final class Body {
  /** Netty's codecs mark such a body by two interfaces, as HttpContent and LastHttpContent. */
  private static final ClassValue<Optional<Class<?>>> TYPES = new ClassValue<>() {
    @Override
    protected Optional<Class<?>> computeValue(Class<?> type) {
      if (!Values.isCodecs(type) || type.getSimpleName().startsWith("Full")) return Optional.empty();
      for (Class<?> face : type.getInterfaces())
        if (ByteBufHolder.class.isAssignableFrom(face) && (isLast(face) || hasLast(face))) return Optional.of(face);
      return Optional.empty();
    }
  };

  /** The index of the chunk after which the latest piece came. */
  int after;

  /** The interface of the latest piece, or ByteBuf for bytes that are passed through. */
  private Class<?> type;
  private String trailers = "";
  private final StringBuilder hex = new StringBuilder();
  private final CRC32 sum = new CRC32();
  private long length;

  /** Null if the message is no piece. */
  static Class<?> typeOf(Object message) {
    return TYPES.get(message.getClass()).orElse(null);
  }

  private static boolean isLast(Class<?> face) {
    return face.getSimpleName().startsWith("Last");
  }

  private static boolean hasLast(Class<?> face) {
    return face.getClassLoader().getResource(face.getPackageName().replace('.', '/') + "/Last" + face.getSimpleName() + ".class") != null;
  }

  boolean takes(Class<?> next) {
    return next != null && type.isAssignableFrom(next);
  }

  boolean isComplete() {
    return isLast(type);
  }

  void add(Object piece, Class<?> itsType) {
    type = itsType;
    ByteBuf content = piece instanceof ByteBuf ? (ByteBuf) piece : ((ByteBufHolder) piece).content();
    length += content.readableBytes();
    Compact.update(sum, content);
    if (length <= Compact.carried) hex.append(ByteBufUtil.hexDump(content));
    if (isComplete()) trailers = trailersOf(piece);
  }

  /** What the last piece has besides its content. Its class depends on the cuts, so only its interface is read. */
  private String trailersOf(Object last) {
    StringBuilder fields = new StringBuilder();
    for (Method method : type.getDeclaredMethods()) {
      boolean reads = method.getParameterCount() == 0 && !ByteBufHolder.class.isAssignableFrom(method.getReturnType());
      if (!reads || method.isSynthetic() || Values.ignored.contains(method.getName())) continue;
      try {
        fields.append(',').append(Json.quote(method.getName())).append(':').append(new Values().json(method.invoke(last)));
      } catch (ReflectiveOperationException failure) {
        throw new IllegalStateException(failure);
      }
    }
    return fields.toString();
  }

  /** The field of its event, or null if nothing has come. */
  String field() {
    if (length == 0 && !isComplete()) return null;
    String bytes = length <= Compact.carried ? "{\"$hex\":\"" + hex + "\"}" : Values.tagged("$text", Compact.digestOf(length, sum));
    if (type == ByteBuf.class) return "\"value\":" + bytes;
    return "\"value\":{\"$.constructor\":" + Json.quote(type.getSimpleName()) + ",\"content\":" + bytes + trailers + "}";
  }
}
