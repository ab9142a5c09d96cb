package framecheck.netty;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.Proxy;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.function.Consumer;

/** The short forms: handlers around parsers that know nothing of Netty. It is copied into written tests. */
public final class Parsers {
  public interface Step<A, R> {
    R apply(A argument) throws Exception;
  }

  public interface Feed<P> {
    Object apply(P parser, byte[] chunk) throws Exception;
  }

  public interface Write<P> {
    void apply(P parser, byte[] chunk) throws Exception;
  }

  private Parsers() {}

  /** `feed` returns a frame, a list of them, or null. */
  public static <P> ChannelHandler feed(P parser, Feed<P> feed) {
    return new Driver() {
      @Override
      void take(byte[] chunk) throws Exception {
        deliver(feed.apply(parser, chunk));
      }
    };
  }

  /** After each chunk, `poll` is called until it gives null or a list. */
  public static <P> ChannelHandler poll(P parser, Write<P> write, Step<P, ?> poll) {
    return new Driver() {
      @Override
      void take(byte[] chunk) throws Exception {
        write.apply(parser, chunk);
        for (long turn = 0; deliver(poll.apply(parser)); turn++) checkTurn(turn);
      }
    };
  }

  /** `make` is given the consumer to call with each frame. */
  public static <P> ChannelHandler callback(Step<Consumer<Object>, P> make, Write<P> write) throws Exception {
    Driver[] driver = new Driver[1];
    P parser = make.apply(frame -> driver[0].context.fireChannelRead(frame));
    return driver[0] = new Driver() {
      @Override
      void take(byte[] chunk) throws Exception {
        write.apply(parser, chunk);
      }
    };
  }

  /** Each call of it is a frame: the argument, or with several methods or arguments, a list of the name and those. */
  public static <L> L listener(Class<L> type, Consumer<Object> emit) {
    boolean single = Arrays.stream(type.getMethods()).filter(method -> !method.isDefault()).count() == 1;
    return type.cast(Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, (proxy, method, args) -> {
      List<Object> call = new ArrayList<>(List.of(method.getName()));
      if (args != null) call.addAll(Arrays.asList(args));
      if (call.size() == 2 && args[0] instanceof Throwable) throw (Throwable) args[0];
      emit.accept(single && call.size() == 2 ? args[0] : call);
      return method.getReturnType() == boolean.class ? (Object) true : null;
    }));
  }

  /** `open` gives what reads the next frame, or null. No read from its stream goes past the end of a chunk. */
  public static ChannelHandler read(Step<InputStream, Callable<?>> open) {
    return new Driver() {
      private final ShortReads in = new ShortReads();

      @Override
      void take(byte[] chunk) {
        if (chunk.length > 0) in.chunks.add(ByteBuffer.wrap(chunk));
      }

      @Override
      public void channelInactive(ChannelHandlerContext closed) throws Exception {
        try {
          Callable<?> next = open.apply(in);
          for (long turn = 0; deliver(next.call()); turn++) checkTurn(turn);
        } catch (IOException failure) {
          // To throw is one way for a reader to say that its stream has ended.
          if (!in.exhausted) throw failure;
        }
      }
    };
  }

  public static <P> ChannelHandler read(Step<InputStream, P> open, Step<P, ?> poll) {
    return read(in -> {
      P reader = open.apply(in);
      return () -> poll.apply(reader);
    });
  }

  private abstract static class Driver extends ChannelInboundHandlerAdapter {
    ChannelHandlerContext context;
    private long fed;

    abstract void take(byte[] chunk) throws Exception;

    @Override
    public void handlerAdded(ChannelHandlerContext added) {
      context = added;
    }

    @Override
    public void channelRead(ChannelHandlerContext ignored, Object message) throws Exception {
      ByteBuf buffer = (ByteBuf) message;
      byte[] chunk = new byte[buffer.readableBytes()];
      buffer.readBytes(chunk).release();
      fed += chunk.length;
      take(chunk);
    }

    /** Says whether it was one frame, after which there may be more. */
    boolean deliver(Object result) {
      Object found = result instanceof Optional ? ((Optional<?>) result).orElse(null) : result;
      if (found instanceof List) ((List<?>) found).forEach(context::fireChannelRead);
      else if (found != null) context.fireChannelRead(found);
      return found != null && !(found instanceof List);
    }

    void checkTurn(long turn) {
      if (turn > 1024 + 8 * fed) throw new IllegalStateException("it never stops giving frames");
    }
  }

  private static final class ShortReads extends InputStream {
    final Deque<ByteBuffer> chunks = new ArrayDeque<>();
    boolean exhausted;

    @Override
    public int read() {
      byte[] one = new byte[1];
      return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
    }

    @Override
    public int read(byte[] into, int offset, int length) {
      if (length == 0) return 0;
      exhausted = chunks.isEmpty();
      if (exhausted) return -1;
      int size = Math.min(length, available());
      if (!chunks.peek().get(into, offset, size).hasRemaining()) chunks.remove();
      return size;
    }

    @Override
    public int available() {
      return chunks.isEmpty() ? 0 : chunks.peek().remaining();
    }
  }
}
