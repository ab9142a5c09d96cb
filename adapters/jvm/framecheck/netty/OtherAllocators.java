package framecheck.netty;

import io.netty.buffer.AbstractByteBuf;
import io.netty.util.ResourceLeak;
import io.netty.util.ResourceLeakDetector;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Finds the leaks of buffers that are not from the channel's allocator, such as {@code ByteBufAllocator.DEFAULT}'s.
 * Netty's detector tracks every one during the case, and its list of open ones is read at the end.
 */
final class OtherAllocators {
  private static final Pattern CALL = Pattern.compile("([\\w.$]+)\\.([\\w$<>]+)\\(([^:()]+):(\\d+)\\)");
  private static final Object DETECTOR = read(AbstractByteBuf.class, null, "leakDetector");
  private static final Object SET = read(ResourceLeakDetector.class, DETECTOR, "allLeaks");
  /** The first releases of 4.1 have a linked list in place of the set, between two ends that track nothing. */
  private static final Object HEAD = read(ResourceLeakDetector.class, DETECTOR, "head");

  OtherAllocators() {
    if (SET != null) open().clear();
    else for (Object tracker : open()) ((ResourceLeak) tracker).close();
    ResourceLeakDetector.setLevel(ResourceLeakDetector.Level.PARANOID);
  }

  /** For each leak, its stacks in JSON. */
  List<String> finish() {
    ResourceLeakDetector.setLevel(ResourceLeakDetector.Level.DISABLED);
    List<String> leaks = new ArrayList<>();
    for (Object tracker : open()) {
      String report = tracker.toString();
      StringJoiner calls = new StringJoiner(",", "{\"allocated\":[", "]}");
      for (Matcher found = CALL.matcher(report.substring(Math.max(0, report.indexOf("Created at")))); found.find(); ) {
        String call = Errors.call(found.group(1), found.group(2), found.group(3), Integer.parseInt(found.group(4)));
        if (call != null) calls.add(call);
      }
      leaks.add(calls.toString());
    }
    return leaks;
  }

  static boolean canCount() {
    return SET != null || HEAD != null;
  }

  private static Collection<?> open() {
    if (SET != null) return SET instanceof Map ? ((Map<?, ?>) SET).keySet() : (Collection<?>) SET;
    List<Object> trackers = new ArrayList<>();
    for (Object at = after(HEAD); after(at) != null; at = after(at)) trackers.add(at);
    return trackers;
  }

  private static Object after(Object tracker) {
    return tracker == null ? null : read(tracker.getClass(), tracker, "next");
  }

  /** Null if this release has no such field. */
  private static Object read(Class<?> type, Object owner, String name) {
    try {
      Field field = type.getDeclaredField(name);
      field.setAccessible(true);
      return owner == null && !Modifier.isStatic(field.getModifiers()) ? null : field.get(owner);
    } catch (ReflectiveOperationException absent) {
      return null;
    }
  }
}
