package framecheck.netty;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;

/** The options of one case. A subject's expressions see them as {@code options}. */
public final class Options {
  private final Map<?, ?> values;

  Options(Map<?, ?> values) {
    this.values = values;
  }

  public boolean has(String name) {
    return values.containsKey(name);
  }

  public boolean is(String name, Object value) {
    return value.equals(values.get(name));
  }

  public boolean flag(String name) {
    return is(name, true);
  }

  public String text(String name) {
    return (String) required(name);
  }

  public int number(String name) {
    return (int) Math.min(((Number) required(name)).longValue(), Integer.MAX_VALUE);
  }

  public int number(String name, int fallback) {
    return has(name) ? number(name) : fallback;
  }

  /** A list of byte strings, such as delimiters. */
  public ByteBuf[] buffers(String name) {
    return ((List<?>) required(name)).stream().map(Options::buffer).toArray(ByteBuf[]::new);
  }

  private Object required(String name) {
    if (!has(name)) throw new IllegalStateException("the option \"" + name + "\" has no value");
    return values.get(name);
  }

  private static ByteBuf buffer(Object written) {
    return Unpooled.wrappedBuffer(
        written instanceof Map
            ? Json.bytesOf((String) ((Map<?, ?>) written).get("hex"))
            : ((String) written).getBytes(StandardCharsets.UTF_8));
  }
}
