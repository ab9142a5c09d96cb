package framecheck.netty;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;

/** The pairs that one case compared. A site keeps its first few and its last few. */
final class Comparisons {
  private static final int EACH_END = 8;
  private static final int MOST_KEYS = 128;
  private static final int LONGEST = 128;

  /** The site that compared last comes last. A key of a table counts as a site of its own. */
  private final Map<Double, List<String>> sites = new LinkedHashMap<>(64, 0.75f, true);

  void add(int site, Object left, Object right) {
    Collection<?> keys = keysOf(left);
    if (keys == null) {
      pair(site, left, right);
      return;
    }
    int index = 0;
    if (keys.size() <= MOST_KEYS) for (Object key : keys) pair(site + index++ / (double) MOST_KEYS, right, key);
  }

  /** What a value is looked up among, or null if it is compared with one other. */
  private static Collection<?> keysOf(Object table) {
    if (table instanceof Map) return ((Map<?, ?>) table).keySet();
    if (table instanceof Class && ((Class<?>) table).isEnum()) return Arrays.asList(((Class<?>) table).getEnumConstants());
    return table instanceof Collection ? (Collection<?>) table : null;
  }

  private void pair(double site, Object left, Object right) {
    String first = operand(left);
    String second = operand(right);
    if (first == null || second == null) return;
    String pair = "[" + site + "," + first + "," + second + "]";
    List<String> pairs = sites.computeIfAbsent(site, key -> new ArrayList<>());
    if (!pairs.remove(pair) && pairs.size() == 2 * EACH_END) pairs.remove(EACH_END);
    pairs.add(pair);
  }

  private static String operand(Object value) {
    if (value instanceof Character) return String.valueOf((int) (Character) value);
    if (value instanceof Integer || value instanceof Short || value instanceof Byte || value instanceof Long)
      return new Values().json(value);
    if (value instanceof Enum) return Json.quote(((Enum<?>) value).name());
    if (value instanceof CharSequence) {
      CharSequence text = (CharSequence) value;
      return Json.quote(text.subSequence(0, Math.min(text.length(), LONGEST)));
    }
    if (value instanceof byte[]) return operand(Unpooled.wrappedBuffer((byte[]) value));
    if (value instanceof ByteBuffer) return operand(Unpooled.wrappedBuffer((ByteBuffer) value));
    if (!(value instanceof ByteBuf) || ((ByteBuf) value).refCnt() == 0) return null;
    ByteBuf bytes = (ByteBuf) value;
    return "{\"$hex\":\"" + ByteBufUtil.hexDump(bytes, bytes.readerIndex(), Math.min(bytes.readableBytes(), LONGEST)) + "\"}";
  }

  @Override
  public String toString() {
    StringJoiner all = new StringJoiner(",", "[", "]");
    for (List<String> pairs : sites.values()) for (String pair : pairs) all.add(pair);
    return all.toString();
  }
}
