package framecheck.netty;

import io.netty.buffer.ByteBuf;
import java.nio.charset.StandardCharsets;
import java.util.zip.CRC32;

/** The frames and errors of one case. It joins a body's pieces, and only counts output that is too long to carry. */
final class Events {
  private StringBuilder all = new StringBuilder();
  private final StringBuilder errors = new StringBuilder();
  private final CRC32 content = new CRC32();
  private long size;
  private long frames;
  private int sizes;
  private Body body;

  /** `piece` is the frame's type as a piece of a body, or null. */
  void frame(Frame frame, Class<?> piece, int after) {
    if (body != null && !body.takes(piece)) endBody();
    if (piece == null) {
      add(frame.field, frame.bytes, after);
      return;
    }
    if (body == null) body = new Body();
    body.add(frame.message, piece);
    if (frame.size > 0 || body.isComplete()) body.after = after;
    if (body.isComplete()) endBody();
  }

  boolean onlyCounts() {
    return all == null;
  }

  void error(String fields, int after) {
    endBody();
    append(errors, fields, after);
    if (all != null) append(all, fields, after);
  }

  /** The fields of the transcript. */
  String fields() {
    endBody();
    if (all != null) return "\"events\":[" + all + "]";
    return "\"events\":[" + errors + "],\"counted\":{\"bytes\":" + size + ",\"digest\":\"" + Long.toHexString(content.getValue())
        + "\",\"frames\":" + frames + ",\"sizes\":\"" + Integer.toHexString(sizes) + "\"}";
  }

  static void append(StringBuilder list, String fields, int after) {
    list.append(list.length() > 0 ? ",{" : "{").append(fields).append(",\"after\":").append(after).append('}');
  }

  private void endBody() {
    String field = body == null ? null : body.field();
    if (field != null) add(field, null, body.after);
    body = null;
  }

  /** A frame that is no `bytes` counts by its JSON. */
  private void add(String field, ByteBuf bytes, int after) {
    if (bytes == null) content.update(field.getBytes(StandardCharsets.ISO_8859_1));
    else Compact.update(content, bytes);
    int length = bytes == null ? field.length() / 2 : bytes.readableBytes();
    size += length;
    frames++;
    sizes = 31 * sizes + length;
    if (size > Compact.carried) all = null;
    if (all != null) append(all, field, after);
  }
}
