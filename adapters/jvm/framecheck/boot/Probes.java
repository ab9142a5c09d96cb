package framecheck.boot;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** What instrumented code calls. */
public final class Probes {
  public static final int MOST_BRANCHES = 1 << 20;

  /** Hears of what a case does, while that is asked for. */
  public interface Watcher {
    void branch(int branch);

    void compared(int site, Object left, Object right);
  }

  /** How often each branch was taken, and which are above zero. */
  public static final int[] COUNTS = new int[MOST_BRANCHES];
  public static final int[] TAKEN = new int[MOST_BRANCHES];
  /** The labels of each switch. */
  public static final List<List<Object>> LABELS = new CopyOnWriteArrayList<>();

  public static int taken;
  public static Watcher watcher;

  private Probes() {}

  public static void hit(int branch) {
    if (COUNTS[branch]++ == 0) TAKEN[taken++ & (MOST_BRANCHES - 1)] = branch;
    if (watcher != null) watcher.branch(branch);
  }

  public static void ints(int left, int right, int site) {
    if (watcher != null) watcher.compared(site, left, right);
  }

  /** Stands in for the instruction that compares two longs. */
  public static int longs(long left, long right, int site) {
    if (watcher != null) watcher.compared(site, left, right);
    return Long.compare(left, right);
  }

  public static void objects(Object left, Object right, int site) {
    if (watcher != null) watcher.compared(site, left, right);
  }

  public static void switchOnInt(int value, int table, int site) {
    if (watcher != null) watcher.compared(site, LABELS.get(table), value);
  }

  public static void switchOnString(Object value, int table, int site) {
    if (watcher != null) watcher.compared(site, LABELS.get(table), value);
  }
}
