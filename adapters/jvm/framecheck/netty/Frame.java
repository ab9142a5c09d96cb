package framecheck.netty;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufHolder;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.DefaultByteBufHolder;
import io.netty.util.ReferenceCounted;
import java.util.Collection;
import java.util.List;

/** A message that came out of a pipeline, with its content as it was then. */
final class Frame {
  final Object message;
  /** The field of its event: "frame" for bytes, or "value". */
  final String field;
  /** Null unless it is nothing but bytes. */
  final ByteBuf bytes;
  /** How many bytes its buffers and arrays hold. */
  final long size;
  private final Collection<ReferenceCounted> inside;

  Frame(Object message) {
    this(message, false);
  }

  /** Bytes that are `onlyCounted` get no field. */
  Frame(Object message, boolean onlyCounted) {
    this.message = message;
    Object content = message.getClass() == DefaultByteBufHolder.class ? ((ByteBufHolder) message).content() : message;
    bytes = content instanceof ByteBuf ? (ByteBuf) content : null;
    if (bytes != null) {
      size = bytes.readableBytes();
      if (onlyCounted) field = "";
      else if (size > Compact.carried) field = "\"value\":" + new Values().json(bytes);
      else field = "\"frame\":" + (Compact.suits(bytes.readableBytes()) ? Compact.blocksOf(bytes) : '"' + hexOf(bytes) + '"');
      inside = List.of();
    } else {
      Values values = new Values();
      field = "\"value\":" + values.json(content);
      inside = values.counted;
      size = values.size;
    }
  }

  static String hexOf(ByteBuf buffer) {
    return ByteBufUtil.hexDump(buffer, buffer.readerIndex(), buffer.readableBytes());
  }

  /** Whoever gets a plain object must release the buffers in it. One from elsewhere may be a constant, and is let be. */
  void release(Allocator allocator) {
    if (message instanceof ReferenceCounted) {
      ((ReferenceCounted) message).release();
      return;
    }
    for (ReferenceCounted each : inside) {
      Object buffer = each instanceof ByteBufHolder ? ((ByteBufHolder) each).content() : each;
      boolean ours = !(buffer instanceof ByteBuf) || ((ByteBuf) buffer).alloc() == allocator;
      if (ours || buffer.getClass().getSimpleName().contains("LeakAware")) each.release();
    }
  }
}
