package framecheck.netty;

import java.lang.management.BufferPoolMXBean;
import java.lang.management.ManagementFactory;

/** Measures the most memory that a subject holds during one case, on the heap and off it. */
final class Scales {
  private final Allocator allocator;
  private final boolean repeats;
  private final long heap = reachable();
  private final long direct = direct();
  private long most;
  private long frames;
  private long output;

  Scales(Allocator allocator, boolean repeats) {
    this.repeats = repeats;
    this.allocator = allocator;
  }

  /** Output that was gathered before any of it was handed on is all there at its first frames. */
  void frame(long size) {
    if (repeats) return;
    if (frames++ < 3 || (output < 1 << 16 && output + size >= 1 << 16)) measure();
    output += size;
    most = Math.max(most, size);
  }

  void measure() {
    // Buffers of other allocators count only while nothing has been freed, which the collector is slow to notice.
    long offHeap = Math.max(allocator.directBytes(), repeats || frames > 0 ? 0 : direct() - direct);
    if (inUse() - heap + offHeap > Math.max(most, 1 << 19)) most = Math.max(most, reachable() - heap + offHeap);
  }

  long most() {
    return most;
  }

  private static long inUse() {
    return Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory();
  }

  private static long reachable() {
    System.gc();
    return inUse();
  }

  private static long direct() {
    return ManagementFactory.getPlatformMXBeans(BufferPoolMXBean.class).stream().mapToLong(BufferPoolMXBean::getMemoryUsed).sum();
  }
}
