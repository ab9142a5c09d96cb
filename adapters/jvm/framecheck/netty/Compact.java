package framecheck.netty;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.StringJoiner;
import java.util.zip.CRC32;

/** The short forms of long data. In hex, a frame of 64 MiB would take the heap that the subject needs. */
final class Compact {
  /** Whether the present case allows them. */
  static boolean allowed;
  /** Output of more bytes than this is only counted. */
  static long carried;

  private static final int BLOCK = 61_440;

  private Compact() {}

  static boolean suits(int length) {
    return length > carried || (allowed && length > BLOCK);
  }

  /** The size of a chunk, which is hex or a list of [hex, times]. */
  static int lengthOf(Object chunk) {
    if (chunk instanceof String) return ((String) chunk).length() / 2;
    int length = 0;
    for (Object run : (List<?>) chunk) length += lengthOf(((List<?>) run).get(0)) * timesOf(run);
    return length;
  }

  static ByteBuf write(Object chunk, ByteBuf out) {
    if (chunk instanceof String) return out.writeBytes(Json.bytesOf((String) chunk));
    for (Object run : (List<?>) chunk) {
      byte[] block = Json.bytesOf((String) ((List<?>) run).get(0));
      for (int left = timesOf(run); left > 0; left--) out.writeBytes(block);
    }
    return out;
  }

  /** A chunk with one character for each byte. */
  static String textOf(Object chunk) {
    byte[] bytes = new byte[lengthOf(chunk)];
    write(chunk, Unpooled.wrappedBuffer(bytes).clear());
    return new String(bytes, StandardCharsets.ISO_8859_1);
  }

  private static int timesOf(Object run) {
    return ((Number) ((List<?>) run).get(1)).intValue();
  }

  static String blocksOf(ByteBuf bytes) {
    StringJoiner runs = new StringJoiner(",", "[", "]");
    for (int at = bytes.readerIndex(), end = bytes.writerIndex(), times; at < end; at += times * BLOCK) {
      times = 1;
      while (at + (times + 1) * BLOCK <= end && ByteBufUtil.equals(bytes, at, bytes, at + times * BLOCK, BLOCK)) times++;
      runs.add("[\"" + ByteBufUtil.hexDump(bytes, at, Math.min(BLOCK, end - at)) + "\"," + times + "]");
    }
    return runs.toString();
  }

  static String digestOf(ByteBuf bytes) {
    CRC32 sum = new CRC32();
    update(sum, bytes);
    return digestOf(bytes.readableBytes(), sum);
  }

  static String digestOf(long length, CRC32 sum) {
    return length + " bytes, CRC " + Long.toHexString(sum.getValue());
  }

  static void update(CRC32 sum, ByteBuf bytes) {
    if (bytes.isReadable()) for (ByteBuffer part : bytes.nioBuffers()) sum.update(part);
  }

  static String digestOf(String text) {
    return text.length() + " characters, hash " + Integer.toHexString(text.hashCode());
  }
}
