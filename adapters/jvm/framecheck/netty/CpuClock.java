package framecheck.netty;

import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;

/** The CPU time of this thread. Unlike the wall clock, it stands still while other programs run. */
final class CpuClock {
  private static final ThreadMXBean THREADS = ManagementFactory.getThreadMXBean();

  private final long began = now();

  /** `nanos` of wall time cannot have been more work than the thread has done. A clock that has not ticked says nothing. */
  long bound(long nanos) {
    long used = now() - began;
    return used > 0 ? Math.min(nanos, used) : nanos;
  }

  private static long now() {
    return THREADS.isCurrentThreadCpuTimeSupported() ? THREADS.getCurrentThreadCpuTime() : 0;
  }
}
