package framecheck.netty;

import io.netty.channel.ChannelHandler;

/** Makes the handlers of one subject. framecheck writes a class for each, around the subject's expressions. */
public interface Handlers {
  ChannelHandler[] decoder(Options options) throws Exception;

  ChannelHandler[] encoder(Options options) throws Exception;
}
