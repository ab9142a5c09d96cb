package framecheck.netty;

import io.netty.buffer.AbstractByteBuf;
import io.netty.util.ResourceLeakDetector;
import java.lang.reflect.Field;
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
  private static final Collection<?> OPEN = openTrackers();

  OtherAllocators() {
    OPEN.clear();
    ResourceLeakDetector.setLevel(ResourceLeakDetector.Level.PARANOID);
  }

  /** For each leak, its stacks in JSON. */
  List<String> finish() {
    ResourceLeakDetector.setLevel(ResourceLeakDetector.Level.DISABLED);
    List<String> leaks = new ArrayList<>();
    for (Object tracker : OPEN) {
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

  private static Collection<?> openTrackers() {
    try {
      Field detector = AbstractByteBuf.class.getDeclaredField("leakDetector");
      Field open = ResourceLeakDetector.class.getDeclaredField("allLeaks");
      detector.setAccessible(true);
      open.setAccessible(true);
      Object trackers = open.get(detector.get(null));
      return trackers instanceof Map ? ((Map<?, ?>) trackers).keySet() : (Collection<?>) trackers;
    } catch (ReflectiveOperationException earlyRelease) {
      return new ArrayList<>();
    }
  }
}
