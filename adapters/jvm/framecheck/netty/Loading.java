package framecheck.netty;

import java.io.IOException;
import java.io.OutputStream;
import java.lang.management.ClassLoadingMXBean;
import java.lang.management.ManagementFactory;
import java.util.Arrays;

/** Tells framecheck when a request is slow because classes are being loaded or initialised, which is no hang. */
final class Loading extends Thread {
  private static final int PERIOD_MS = 250;

  /** The number of the request that is being answered, or 0. */
  volatile long request;

  private final Thread watched = Thread.currentThread();
  private final OutputStream out;

  Loading(OutputStream out) {
    this.out = out;
    setDaemon(true);
  }

  @Override
  public void run() {
    ClassLoadingMXBean classes = ManagementFactory.getClassLoadingMXBean();
    try {
      while (true) {
        long before = request;
        long loaded = classes.getTotalLoadedClassCount();
        sleep(PERIOD_MS);
        if (request == 0) continue;
        if (classes.getTotalLoadedClassCount() > loaded || (request == before && isInitialising()))
          Adapter.send(out, "{\"loading\":true}");
      }
    } catch (IOException | InterruptedException | OutOfMemoryError ended) {
      // The requests go on without notices.
    }
  }

  private boolean isInitialising() {
    return Arrays.stream(watched.getStackTrace()).anyMatch(call -> call.getMethodName().equals("<clinit>"));
  }
}
