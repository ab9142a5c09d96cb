package framecheck.tap;

import java.io.ByteArrayInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;

/** Reads what a decoder is about to be given, without taking it. */
final class Bytes {
  static final int MOST = 32 * 1024;

  private Bytes() {}

  /** Null if it holds none that can be seen. */
  static byte[] of(Object value) {
    try {
      if (value instanceof byte[]) return Arrays.copyOf((byte[]) value, Math.min(MOST, ((byte[]) value).length));
      if (value instanceof ByteBuffer) {
        byte[] bytes = new byte[Math.min(MOST, ((ByteBuffer) value).remaining())];
        ((ByteBuffer) value).duplicate().get(bytes);
        return bytes;
      }
      if (value instanceof ByteArrayInputStream || value instanceof FilterInputStream) return ahead((InputStream) value);
      Class<?> type = value == null ? null : value.getClass();
      while (type != null && !type.getName().equals("io.netty.buffer.ByteBuf")) type = type.getSuperclass();
      return type == null ? null : of(type.getMethod("nioBuffer").invoke(value));
    } catch (ReflectiveOperationException | IOException unreadable) {
      return null;
    }
  }

  private static byte[] ahead(InputStream in) throws IOException {
    if (!in.markSupported()) return null;
    in.mark(MOST);
    byte[] bytes = in.readNBytes(Math.min(MOST, in.available()));
    in.reset();
    return bytes;
  }
}
