import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.ByteToMessageDecoder;
import java.util.List;

public class Wire extends ByteToMessageDecoder {
  @lombok.Value
  static class Frame {
    int kind;
    int tag;
  }

  @Override
  protected void decode(ChannelHandlerContext context, ByteBuf in, List<Object> out) {
    int kind = in.readUnsignedByte();
    out.add(new Frame(kind, Tags.of(kind)));
  }
}
