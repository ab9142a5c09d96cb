package framecheck.netty;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelInboundHandler;
import io.netty.channel.ChannelPipeline;
import java.util.ArrayList;
import java.util.List;

/**
 * Tells bytes that are only handed on after a handshake from frames. They are so when the decoders have left the
 * pipeline, or when the one decoder is Netty's own and has given objects before, as those of SOCKS do.
 */
final class PassThrough {
  private final ChannelPipeline pipeline;
  private final List<ChannelHandler> first;
  private boolean shookHands;

  PassThrough(ChannelPipeline pipeline) {
    this.pipeline = pipeline;
    first = decoders();
  }

  /** Is told of every frame. */
  boolean holdsFor(Object frame) {
    if (first.isEmpty()) return false;
    if (!(frame instanceof ByteBuf)) {
      shookHands |= first.size() == 1 && Values.isCodecs(first.get(0).getClass());
      return false;
    }
    if (!shookHands && pipeline.context(first.get(0)) != null) return false;
    List<ChannelHandler> now = decoders();
    return now.isEmpty() || (shookHands && now.equals(first));
  }

  private List<ChannelHandler> decoders() {
    List<ChannelHandler> found = new ArrayList<>(pipeline.toMap().values());
    found.removeIf(handler -> !(handler instanceof ChannelInboundHandler) || handler instanceof Pipeline.Tail);
    return found;
  }
}
