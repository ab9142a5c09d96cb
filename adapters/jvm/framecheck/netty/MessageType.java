package framecheck.netty;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelOutboundHandler;
import io.netty.handler.codec.ByteToMessageCodec;
import io.netty.handler.codec.MessageToByteEncoder;
import io.netty.handler.codec.MessageToMessageCodec;
import io.netty.handler.codec.MessageToMessageEncoder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;

/** What a pipeline of encoders takes a format's messages as. */
enum MessageType {
  BUFFER(Unpooled.EMPTY_BUFFER),
  ARRAY(new byte[0]),
  TEXT(""),
  /** Objects, which only a decoder can make. */
  OTHER(null);

  private final Object example;

  MessageType(Object example) {
    this.example = example;
  }

  static MessageType of(List<ChannelHandler> handlers) throws Exception {
    for (MessageType type : new MessageType[] {BUFFER, ARRAY, TEXT})
      for (ChannelHandler handler : handlers) if (takes(handler, type.example)) return type;
    return OTHER;
  }

  private static boolean takes(ChannelHandler handler, Object message) throws Exception {
    if (handler instanceof MessageToByteEncoder) return ((MessageToByteEncoder<?>) handler).acceptOutboundMessage(message);
    if (handler instanceof MessageToMessageEncoder) return ((MessageToMessageEncoder<?>) handler).acceptOutboundMessage(message);
    if (handler instanceof ByteToMessageCodec) return ((ByteToMessageCodec<?>) handler).acceptOutboundMessage(message);
    if (handler instanceof MessageToMessageCodec) return ((MessageToMessageCodec<?, ?>) handler).acceptOutboundMessage(message);
    return handler instanceof ChannelOutboundHandler;
  }

  /** Takes the buffer over. Null if its bytes cannot be had as this type. */
  Object from(ByteBuf buffer) {
    if (this == BUFFER) return buffer;
    byte[] bytes = ByteBufUtil.getBytes(buffer, buffer.readerIndex(), buffer.readableBytes(), true);
    buffer.release();
    if (this == ARRAY) return bytes;
    String text = new String(bytes, StandardCharsets.UTF_8);
    return this == TEXT && Arrays.equals(bytes, text.getBytes(StandardCharsets.UTF_8)) ? text : null;
  }
}
