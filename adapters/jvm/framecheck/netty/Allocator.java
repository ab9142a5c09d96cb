package framecheck.netty;

import io.netty.buffer.AbstractByteBufAllocator;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.CompositeByteBuf;
import io.netty.buffer.UnpooledDirectByteBuf;
import io.netty.buffer.UnpooledHeapByteBuf;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;

/** One case's allocator. It counts unreleased buffers exactly, where Netty's detector waits for the collector. */
final class Allocator extends AbstractByteBufAllocator {
  /** The subject's calls that made a buffer, and that last changed its count. Each is a stack in JSON. */
  private static final class History {
    String allocated;
    String retained = "[]";
    String released = "[]";
  }

  private final List<ByteBuf> buffers = new ArrayList<>();
  /** Null unless stacks are wanted. */
  private final Map<ByteBuf, History> histories;
  private int sweepAt = 64;
  private ByteBuf lastReleased;

  Allocator(boolean stacks) {
    histories = stacks ? new IdentityHashMap<>() : null;
  }

  int live() {
    buffers.removeIf(buffer -> buffer.refCnt() == 0);
    return buffers.size();
  }

  /** Also lets go of the buffers that are dead. */
  long directBytes() {
    live();
    return buffers.stream().filter(ByteBuf::isDirect).mapToLong(ByteBuf::capacity).sum();
  }

  String stacksOfLeak() {
    if (histories == null) return "{}";
    History history = histories.get(buffers.get(0));
    return "{\"allocated\":" + history.allocated + ",\"lastAccess\":" + history.retained + "}";
  }

  String stacksOfMisuse(Throwable misuse) {
    if (histories == null || lastReleased == null) return "{\"misused\":" + Errors.stack(misuse) + "}";
    History history = histories.get(lastReleased);
    return "{\"allocated\":" + history.allocated + ",\"lastAccess\":" + history.released + ",\"misused\":"
        + Errors.stack(misuse) + "}";
  }

  private ByteBuf remember(ByteBuf buffer) {
    if (buffers.size() >= sweepAt) sweepAt = 2 * live() + 64;
    buffers.add(buffer);
    if (histories != null) histories.computeIfAbsent(buffer, key -> new History()).allocated = Errors.stack(new Throwable());
    return buffer;
  }

  /** A change of count that only Netty's decoder base classes make says nothing of the subject. */
  private void note(ByteBuf buffer, boolean retains) {
    if (histories == null) return;
    String stack = Errors.stack(new Throwable());
    if (!retains) lastReleased = buffer;
    if (stack.equals("[]") || stack.startsWith("[{\"file\":\"io/netty/handler/codec/ByteToMessageDecoder")) return;
    if (retains) histories.get(buffer).retained = stack;
    else histories.get(buffer).released = stack;
  }

  @Override
  protected ByteBuf newHeapBuffer(int capacity, int maxCapacity) {
    return remember(new UnpooledHeapByteBuf(this, capacity, maxCapacity) {
      @Override
      public ByteBuf retain() {
        note(this, true);
        return super.retain();
      }

      @Override
      public ByteBuf retain(int increment) {
        note(this, true);
        return super.retain(increment);
      }

      @Override
      public boolean release() {
        note(this, false);
        return super.release();
      }
    });
  }

  @Override
  protected ByteBuf newDirectBuffer(int capacity, int maxCapacity) {
    return remember(new UnpooledDirectByteBuf(this, capacity, maxCapacity) {
      @Override
      public ByteBuf retain() {
        note(this, true);
        return super.retain();
      }

      @Override
      public boolean release() {
        note(this, false);
        return super.release();
      }
    });
  }

  /** Its parts are counted, so a composite needs no tracking by Netty's detector. */
  @Override
  public CompositeByteBuf compositeHeapBuffer(int mostParts) {
    return new CompositeByteBuf(this, false, mostParts);
  }

  @Override
  public CompositeByteBuf compositeDirectBuffer(int mostParts) {
    return new CompositeByteBuf(this, true, mostParts);
  }

  @Override
  public boolean isDirectBufferPooled() {
    return false;
  }
}
