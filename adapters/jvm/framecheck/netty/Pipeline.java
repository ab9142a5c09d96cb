package framecheck.netty;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOutboundHandlerAdapter;
import io.netty.channel.ChannelPromise;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.ByteToMessageDecoder;
import io.netty.util.ReferenceCounted;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;

/** A new channel with the subject's handlers, between two that tell the recorder what comes out. */
final class Pipeline {
  final MessageType takes;

  private final Recorder recorder;
  private final boolean encodes;
  private final ChannelFutureListener failures;
  private final EmbeddedChannel channel;
  private boolean closing;
  /** The consumer turns autoRead off at the frame with this index. */
  int pausesAt = -1;
  private int frames;

  /** Null if the handlers could not be made, which the recorder has then been told. */
  static Pipeline open(Callable<ChannelHandler[]> handlers, Allocator allocator, Recorder recorder, boolean encodes) {
    try {
      return new Pipeline(handlers.call(), allocator, recorder, encodes);
    } catch (IllegalArgumentException refusedOptions) {
      recorder.error(refusedOptions);
    } catch (Throwable thrown) {
      recorder.unmade(thrown);
    }
    return null;
  }

  private Pipeline(ChannelHandler[] handlers, Allocator allocator, Recorder recorder, boolean encodes) throws Exception {
    this.recorder = recorder;
    this.encodes = encodes;
    failures = future -> {
      if (!future.isSuccess()) recorder.error(future.cause());
    };
    // The handlers are in place before the channel becomes active, as on a real connection.
    channel = new EmbeddedChannel(new ChannelInitializer<Channel>() {
      @Override
      protected void initChannel(Channel made) {
        made.config().setAllocator(allocator);
        made.pipeline().addLast("framecheck-head", new Head());
        for (int index = 0; index < handlers.length; index++) made.pipeline().addLast("subject-" + index, handlers[index]);
      }
    });
    channel.checkException();
    if (!channel.isOpen())
      throw new IllegalStateException("its handlers closed the channel at once. It is an EmbeddedChannel, not a SocketChannel");
    takes = encodes ? MessageType.of(subjectsHandlers()) : MessageType.BUFFER;
    if (!encodes) recorder.passThrough = new PassThrough(channel.pipeline());
    channel.pipeline().addLast("framecheck-tail", new Tail());
  }

  /** Those of a ChannelInitializer are known only once it has run. */
  private List<ChannelHandler> subjectsHandlers() {
    List<ChannelHandler> handlers = new ArrayList<>(channel.pipeline().toMap().values());
    handlers.removeIf(handler -> handler instanceof Head);
    return handlers;
  }

  /**
   * After an exception, a ByteToMessageDecoder leaves the rest of its bytes until the next read. Empty reads wake it,
   * for as long as it gets further.
   */
  void read(ByteBuf chunk) {
    int errors = recorder.errors;
    fire(chunk);
    for (long before = Long.MAX_VALUE; recorder.errors > errors && !recorder.stopped; ) {
      long left = undecoded();
      if (left == 0 || left >= before) return;
      before = left;
      errors = recorder.errors;
      fire(Unpooled.EMPTY_BUFFER);
    }
  }

  private long undecoded() {
    long bytes = 0;
    try {
      Method held = ByteToMessageDecoder.class.getDeclaredMethod("actualReadableBytes");
      held.setAccessible(true);
      for (Map.Entry<String, ChannelHandler> entry : channel.pipeline())
        if (entry.getValue() instanceof ByteToMessageDecoder) bytes += (Integer) held.invoke(entry.getValue());
    } catch (ReflectiveOperationException failure) {
      throw new IllegalStateException(failure);
    }
    return bytes;
  }

  private void fire(ByteBuf chunk) {
    recorder.nanos -= System.nanoTime();
    channel.pipeline().fireChannelRead(chunk).fireChannelReadComplete();
    drain();
  }

  /** A request that cannot be sent is a mistake in the subject, and no rejection of its input. */
  void request(Callable<Object[]> requests) {
    try {
      for (Object request : requests.call()) {
        channel.writeAndFlush(request).addListener(future -> {
          if (!future.isSuccess()) recorder.unmade(new IllegalStateException("a request failed: " + future.cause()));
        });
        recorder.nanos -= System.nanoTime();
        drain();
      }
    } catch (Throwable thrown) {
      recorder.unmade(thrown);
    }
  }

  void write(Object message) {
    recorder.nanos -= System.nanoTime();
    channel.write(message).addListener(failures);
    drain();
  }

  void resume() {
    if (pausesAt < 0) return;
    pausesAt = -1;
    recorder.nanos -= System.nanoTime();
    channel.config().setAutoRead(true);
    drain();
  }

  void flush() {
    recorder.nanos -= System.nanoTime();
    channel.flush();
    drain();
  }

  void close() {
    closing = true;
    recorder.nanos -= System.nanoTime();
    if (channel.isOpen()) channel.close().addListener(failures);
    drain();
  }

  /** Runs what the handlers left for later, takes what they wrote, and stops the clock. */
  private void drain() {
    channel.runPendingTasks();
    for (Object written; (written = channel.readOutbound()) != null; ) {
      if (encodes) recorder.written(written);
      else recorder.reply(written);
    }
    // A handler that was added behind the tail leaves its frames here.
    for (Object frame; (frame = channel.readInbound()) != null; ) recorder.frame(frame);
    recorder.nanos += System.nanoTime();
  }

  private final class Head extends ChannelOutboundHandlerAdapter {
    /** The next handler would be an encoder, which takes a plain object apart even if it is never flushed. */
    @Override
    public void write(ChannelHandlerContext context, Object message, ChannelPromise promise) {
      context.write(encodes || message instanceof ReferenceCounted ? message : recorder.taken(message), promise);
    }

    /** To close the channel is one way to reject input. */
    @Override
    public void close(ChannelHandlerContext context, ChannelPromise promise) {
      if (!closing && !encodes) recorder.closed();
      context.close(promise);
    }
  }

  final class Tail extends ChannelInboundHandlerAdapter {
    @Override
    public void channelRead(ChannelHandlerContext context, Object frame) {
      if (frames++ == pausesAt) context.channel().config().setAutoRead(false);
      if (context.pipeline().lastContext() == context || context.pipeline().lastContext() == null) recorder.frame(frame);
      else context.fireChannelRead(frame);
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable thrown) {
      recorder.error(thrown);
    }
  }
}
