package com.acme;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.ByteToMessageCodec;
import io.netty.handler.codec.ByteToMessageDecoder;
import io.netty.handler.codec.MessageToByteEncoder;
import io.netty.handler.codec.TooLongFrameException;
import java.util.List;

/** Handlers that write as well as read. All are right. */
final class Conversation {
  /** Acknowledges each byte. */
  static final class Server extends ByteToMessageDecoder {
    @Override
    protected void decode(ChannelHandlerContext context, ByteBuf in, List<Object> out) {
      out.add(in.readByte());
      context.writeAndFlush(context.alloc().buffer().writeByte(0x06));
    }
  }

  /** Asks for records of some size, and cannot read any before it has. */
  static final class Client extends ByteToMessageCodec<Integer> {
    private Integer size;

    @Override
    protected void encode(ChannelHandlerContext context, Integer wanted, ByteBuf out) {
      size = wanted;
      out.writeByte(wanted);
    }

    @Override
    protected void decode(ChannelHandlerContext context, ByteBuf in, List<Object> out) {
      if (in.readableBytes() >= size) out.add(in.readRetainedSlice(size));
    }
  }

  /** Puts a length of one byte before a body. */
  static final class Prepender extends MessageToByteEncoder<ByteBuf> {
    @Override
    protected void encode(ChannelHandlerContext context, ByteBuf body, ByteBuf out) {
      if (body.readableBytes() > 255) throw new TooLongFrameException();
      out.writeByte(body.readableBytes()).writeBytes(body);
    }
  }
}
