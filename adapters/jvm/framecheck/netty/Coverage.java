package framecheck.netty;

import framecheck.boot.ClassCode;
import framecheck.boot.Probes;
import java.util.StringJoiner;

/** What the probes saw of one case, as fields of its transcript. */
final class Coverage implements Probes.Watcher {
  /** The order of more branches than this is not reported. */
  private static final int LONGEST_ORDER = 200_000;

  private final Comparisons comparisons;
  private final StringBuilder order;
  /** The case is stopped after this many branches, unless it is 0. */
  private final int most;
  private long total;

  Coverage(boolean compares, boolean orders, int most) {
    comparisons = compares ? new Comparisons() : null;
    order = orders ? new StringBuilder("[[") : null;
    this.most = most;
    if (compares || orders) Probes.watcher = this;
  }

  @Override
  public void branch(int branch) {
    if (++total > most && most > 0) throw new Error("stopped by framecheck");
    if (order != null && total <= LONGEST_ORDER) order.append(order.charAt(order.length() - 1) == '[' ? "" : ",").append(branch);
  }

  @Override
  public void compared(int site, Object left, Object right) {
    if (comparisons == null) return;
    // Reading the operands may run instrumented code.
    Probes.watcher = null;
    try {
      comparisons.add(site, left, right);
    } finally {
      Probes.watcher = this;
    }
  }

  /** Called before each chunk, and before the end of input. */
  void nextCall() {
    if (order != null) order.append("],[");
  }

  void stop() {
    Probes.watcher = null;
  }

  /** With `hits`, the counts since they were last asked for. */
  String fields(boolean hits) {
    StringBuilder out = new StringBuilder();
    if (comparisons != null) out.append(",\"compared\":").append(comparisons);
    if (order != null && total <= LONGEST_ORDER) out.append(",\"order\":").append(order).append("]]");
    if (!hits || Probes.taken == 0) return out.toString();
    out.append(",\"hits\":[");
    for (int index = 0; index < Math.min(Probes.taken, Probes.MOST_BRANCHES); index++) {
      int branch = Probes.TAKEN[index];
      out.append(index > 0 ? "," : "").append(branch).append(',').append(Probes.COUNTS[branch] & Integer.MAX_VALUE);
    }
    clear();
    return out.append(']').toString();
  }

  static void clear() {
    for (int index = 0; index < Math.min(Probes.taken, Probes.MOST_BRANCHES); index++) Probes.COUNTS[Probes.TAKEN[index]] = 0;
    Probes.taken = 0;
  }

  /** The field of a reply that announces the classes which have been instrumented since the last. */
  static String newCode() {
    StringJoiner all = new StringJoiner(",", ",\"code\":[", "]").setEmptyValue("");
    for (ClassCode code; (code = ClassCode.UNANNOUNCED.poll()) != null; ) {
      StringJoiner branches = new StringJoiner(",", "[", "]");
      for (ClassCode.Branch branch : code.branches) {
        String name = code.name + "." + (branch.method.equals("<init>") ? "new" : branch.method);
        branches.add("{\"line\":" + branch.line + ",\"endLine\":" + branch.endLine + ",\"fn\":" + Json.quote(name)
            + ",\"key\":" + Json.quote(branch.key) + "}");
      }
      all.add("{\"file\":" + Json.quote(code.file) + ",\"part\":" + Json.quote(code.name) + ",\"branches\":" + branches + "}");
    }
    return all.toString();
  }
}
