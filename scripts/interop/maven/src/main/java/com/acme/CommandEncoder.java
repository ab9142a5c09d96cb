package com.acme;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.MessageToByteEncoder;
import java.nio.charset.Charset;

final class CommandEncoder extends MessageToByteEncoder<Command> {
  private final Charset charset;

  CommandEncoder(String charset) {
    this.charset = Charset.forName(charset);
  }

  @Override
  protected void encode(ChannelHandlerContext context, Command command, ByteBuf out) {
    out.writeBytes((command.verb + (command.value == null ? "" : " " + command.value) + "\r\n").getBytes(charset));
  }
}
