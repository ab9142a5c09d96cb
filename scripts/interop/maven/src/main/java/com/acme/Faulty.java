package com.acme;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.channel.ChannelHandlerContext;
import java.nio.charset.StandardCharsets;
import java.util.List;

/** Decoders with one fault each, on the line that is marked with their name. */
final class Faulty {
  static final class Cut extends CommandDecoder {
    @Override
    int lineLength(ByteBuf in) {
      int length = super.lineLength(in);
      if (length < 0) searched = in.readableBytes(); // Cut
      return length;
    }
  }

  static final class Leak extends CommandDecoder {
    @Override
    String text(ChannelHandlerContext context, ByteBuf in, int length) {
      ByteBuf line = in.readRetainedSlice(length); // Leak
      return line.toString(StandardCharsets.UTF_8);
    }
  }

  static final class PoolLeak extends CommandDecoder {
    @Override
    String text(ChannelHandlerContext context, ByteBuf in, int length) {
      ByteBuf line = ByteBufAllocator.DEFAULT.buffer(length + 1); // PoolLeak
      return line.writeBytes(in, length).toString(StandardCharsets.UTF_8);
    }
  }

  static final class Keyword extends CommandDecoder {
    @Override
    Object command(String line) {
      Command command = new Command(line);
      switch (command.verb) {
        case "SHUTDOWN":
          return command.value.trim(); // Keyword
        default:
          return command;
      }
    }
  }

  static final class Unread extends CommandDecoder {
    @Override
    protected void decode(ChannelHandlerContext context, ByteBuf in, List<Object> out) {
      if (lineLength(in) == 0) out.add(command(""));
      else super.decode(context, in, out);
    }
  }

  static final class Rescan extends CommandDecoder {
    @Override
    int lineLength(ByteBuf in) {
      searched = 0; // Rescan
      return super.lineLength(in);
    }
  }
}
