package com.acme;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.ByteToMessageDecoder;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpRequestDecoder;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;

/** Handlers that could be taken for faulty ones, and some that are. */
final class Unusual {
  static final class Envelope {
    ByteBuf payload;
  }

  /** Its iterator uses up its buffer. */
  static final class Batch implements Iterable<ByteBuf> {
    ByteBuf bytes;

    @Override
    public Iterator<ByteBuf> iterator() {
      return Stream.generate(() -> bytes.readSlice(1)).limit(bytes.readableBytes()).iterator();
    }
  }

  static final class Batching extends ByteToMessageDecoder {
    @Override
    protected void decode(ChannelHandlerContext context, ByteBuf in, List<Object> out) {
      if (in.readableBytes() < 2) return;
      Batch batch = new Batch();
      batch.bytes = in.readBytes(2);
      out.add(batch);
    }
  }

  /** Answers each byte in an envelope, and flushes only some. With more than one reference, it leaks. */
  static final class Enveloping extends ByteToMessageDecoder {
    private final int references;

    Enveloping(int references) {
      this.references = references;
    }

    @Override
    protected void decode(ChannelHandlerContext context, ByteBuf in, List<Object> out) {
      Envelope reply = new Envelope();
      reply.payload = in.readBytes(1);
      if (references > 1) reply.payload.retain();
      out.add(reply.payload.getByte(0));
      context.write(reply);
      if (out.contains((byte) 'a')) context.flush();
    }
  }

  /** Its first call takes longer than a case may. */
  static final class SlowStart extends CommandDecoder {
    static {
      for (long end = System.nanoTime() + 4_500_000_000L; System.nanoTime() < end; ) LockSupport.parkNanos(100_000_000);
    }
  }

  /** Gives 400 MiB for one command. */
  static final class Expanding extends CommandDecoder {
    private static final byte[] BLOCK = new byte[1 << 20];

    @Override
    protected void decode(ChannelHandlerContext context, ByteBuf in, List<Object> out) {
      super.decode(context, in, out);
      if (out.isEmpty() || !((Command) out.get(0)).verb.equals("FILL")) return;
      out.add(Unpooled.wrappedBuffer(java.util.Collections.nCopies(400, BLOCK).toArray(new byte[0][])));
    }
  }

  /** Faulty: after a greeting, it emits what it has of a line. */
  static final class HalfLines extends ByteToMessageDecoder {
    private boolean greeted;

    @Override
    protected void decode(ChannelHandlerContext context, ByteBuf in, List<Object> out) {
      int length = in.bytesBefore((byte) '\n');
      out.add(greeted ? in.readBytes(length < 0 ? in.readableBytes() : length + 1) : (Object) in.readByte());
      greeted = true;
    }
  }

  /** Faulty: it loses a piece of one byte. */
  static final class LossyHttp extends HttpRequestDecoder {
    @Override
    protected void decode(ChannelHandlerContext context, ByteBuf in, List<Object> out) throws Exception {
      super.decode(context, in, out);
      for (Object each : out)
        if (each instanceof HttpContent && ((HttpContent) each).content().readableBytes() == 1)
          ((HttpContent) each).content().skipBytes(1);
    }
  }
}
