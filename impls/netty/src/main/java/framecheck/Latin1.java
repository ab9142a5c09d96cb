package framecheck;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.MessageToMessageEncoder;
import java.nio.charset.StandardCharsets;
import java.util.List;

/** Hands bytes to an encoder that takes text. Latin-1 carries any byte. */
final class Latin1 extends MessageToMessageEncoder<ByteBuf> {
  @Override
  protected void encode(ChannelHandlerContext context, ByteBuf message, List<Object> out) {
    out.add(message.toString(StandardCharsets.ISO_8859_1));
  }
}
