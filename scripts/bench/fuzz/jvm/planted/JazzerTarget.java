package planted;

import io.netty.buffer.Unpooled;
import io.netty.channel.embedded.EmbeddedChannel;

/** The test that a user of Jazzer would write. An input's first byte says where the rest is cut. */
public final class JazzerTarget {
  private static Class<?> decoder;

  public static void fuzzerInitialize() throws ClassNotFoundException {
    decoder = Class.forName("planted.Planted$" + System.getProperty("planted"));
  }

  public static void fuzzerTestOneInput(byte[] input) throws ReflectiveOperationException {
    if (input.length == 0) return;
    int cut = 1 + Math.min(input[0] & 0xff, input.length - 1);
    EmbeddedChannel channel = new EmbeddedChannel((Planted) decoder.getConstructor().newInstance());
    channel.config().setAllocator(io.netty.buffer.UnpooledByteBufAllocator.DEFAULT);
    channel.writeInbound(Unpooled.copiedBuffer(input, 1, cut - 1));
    channel.writeInbound(Unpooled.copiedBuffer(input, cut, input.length - cut));
    channel.finishAndReleaseAll();
  }
}
