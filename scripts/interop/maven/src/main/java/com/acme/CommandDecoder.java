package com.acme;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.ByteToMessageDecoder;
import java.nio.charset.StandardCharsets;
import java.util.List;

/** Decodes commands that end in CR LF. Each subclass in Faulty gets one step wrong. */
class CommandDecoder extends ByteToMessageDecoder {
  /** How many readable bytes are known to start no line end. */
  int searched;

  @Override
  protected void decode(ChannelHandlerContext context, ByteBuf in, List<Object> out) {
    int length = lineLength(in);
    if (length < 0) return;
    searched = 0;
    out.add(command(text(context, in, length)));
    in.skipBytes(2);
  }

  int lineLength(ByteBuf in) {
    for (; searched + 1 < in.readableBytes(); searched++) {
      int at = in.readerIndex() + searched;
      if (in.getByte(at) == '\r' && in.getByte(at + 1) == '\n') return searched;
    }
    return -1;
  }

  String text(ChannelHandlerContext context, ByteBuf in, int length) {
    return in.readSlice(length).toString(StandardCharsets.UTF_8);
  }

  Object command(String line) {
    return new Command(line);
  }
}
