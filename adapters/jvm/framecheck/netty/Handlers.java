package framecheck.netty;

import io.netty.channel.ChannelHandler;

/** Makes the handlers of one subject. framecheck writes a class for each, around the subject's expressions. */
public interface Handlers {
  ChannelHandler[] decoder(Options options) throws Exception;

  ChannelHandler[] encoder(Options options) throws Exception;

  /** What is written through the decoder's pipeline before any input. */
  default Object[] requests(Options options) throws Exception {
    return new Object[0];
  }
}
