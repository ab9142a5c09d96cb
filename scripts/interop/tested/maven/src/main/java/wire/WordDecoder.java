package wire;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.MessageToMessageDecoder;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Locale;

class WordDecoder extends MessageToMessageDecoder<ByteBuf> {
  private final boolean shouts;

  WordDecoder(boolean shouts) {
    this.shouts = shouts;
  }

  @Override
  protected void decode(ChannelHandlerContext context, ByteBuf line, List<Object> out) {
    String word = line.toString(StandardCharsets.UTF_8);
    out.add(shouts ? word.toUpperCase(Locale.ROOT) : word);
  }
}
