package wire;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import io.netty.buffer.Unpooled;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.LineBasedFrameDecoder;
import java.io.ByteArrayInputStream;
import org.junit.jupiter.api.Test;

class WireTest {
  @Test
  void aLineIsAWord() {
    EmbeddedChannel channel = new EmbeddedChannel(new LineBasedFrameDecoder(80), new WordDecoder(true));
    channel.writeInbound(Unpooled.wrappedBuffer("Hi\nyou\n".getBytes()));
    assertEquals("HI", channel.readInbound());
  }

  @Test
  void aFrameFollowsItsLength() throws Exception {
    assertArrayEquals(new byte[] {7, 8}, new FrameReader(new ByteArrayInputStream(new byte[] {2, 7, 8})).next());
  }
}
