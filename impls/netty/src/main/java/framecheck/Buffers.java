package framecheck;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.PooledByteBufAllocator;
import io.netty.buffer.UnpooledByteBufAllocator;
import io.netty.util.ResourceLeakDetector;
import io.netty.util.ResourceLeakDetector.Level;
import java.lang.reflect.InvocationTargetException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The subjects of the buffer format. Each makes composites too, out of its own buffers. */
final class Buffers {
  private record Setup(ByteBufAllocator allocator, boolean direct, Level detection) {}

  private static final Map<String, Setup> SETUPS = new LinkedHashMap<>();

  static {
    SETUPS.put("unpooled", new Setup(UnpooledByteBufAllocator.DEFAULT, false, Level.DISABLED));
    SETUPS.put("pooled", new Setup(PooledByteBufAllocator.DEFAULT, true, Level.DISABLED));
    // At this level Netty wraps every direct buffer and every composite.
    SETUPS.put("leak-aware", new Setup(UnpooledByteBufAllocator.DEFAULT, true, Level.PARANOID));
    try {
      Object adaptive = Class.forName("io.netty.buffer.AdaptiveByteBufAllocator").getConstructor().newInstance();
      SETUPS.put("adaptive", new Setup((ByteBufAllocator) adaptive, true, Level.DISABLED));
    } catch (ClassNotFoundException olderRelease) {
      // It has no such subject.
    } catch (ReflectiveOperationException failure) {
      throw new IllegalStateException(failure);
    }
  }

  static List<Map<String, Object>> announce() {
    List<Map<String, Object>> subjects = new ArrayList<>();
    for (String id : SETUPS.keySet()) {
      subjects.add(Map.of("id", id, "format", "buffer", "operations", List.copyOf(BufferOperations.ALL.keySet())));
    }
    return subjects;
  }

  static List<?> run(String id, List<?> scripts) {
    Setup setup = SETUPS.get(id);
    if (setup == null) throw new IllegalArgumentException("No buffer subject " + id);
    Level before = ResourceLeakDetector.getLevel();
    ResourceLeakDetector.setLevel(setup.detection());
    try {
      return scripts.stream().map(script -> runScript(setup, (List<?>) script)).toList();
    } finally {
      ResourceLeakDetector.setLevel(before);
    }
  }

  private static List<Object> runScript(Setup setup, List<?> script) {
    Map<Object, ByteBuf> named = new HashMap<>();
    List<Object> outcomes = new ArrayList<>();
    try (BufferLedger ledger = new BufferLedger(setup.allocator(), setup.direct())) {
      for (Object each : script) {
        Map<?, ?> step = (Map<?, ?>) each;
        List<?> args = step.get("args") instanceof List<?> given ? given : List.of();
        var call = new BufferOperations.Call(ledger, named.get(step.get("on")), named.get(step.get("with")), args);
        try {
          Object result = BufferOperations.ALL.get(step.get("op")).apply(call);
          if (step.get("as") != null) named.put(step.get("as"), ledger.note((ByteBuf) result));
          outcomes.add(Collections.singletonMap("value", toJson(result)));
        } catch (InvocationTargetException wrapped) {
          outcomes.add(Map.of("error", wrapped.getCause().toString()));
        } catch (Exception | Error error) {
          // Old composites throw a plain Error when they lose their way.
          outcomes.add(Map.of("error", error.toString()));
        }
      }
    }
    return outcomes;
  }

  private static Object toJson(Object result) {
    if (result instanceof ByteBuf) return null;
    if (result instanceof byte[] bytes) return HexFormat.of().formatHex(bytes);
    if (result instanceof CharSequence) return result.toString();
    if (result instanceof Character unit) return (int) unit;
    if (!(result instanceof Float || result instanceof Double)) return result;
    double number = ((Number) result).doubleValue();
    if (Double.compare(number, -0.0) == 0) return "-0";
    return Double.isFinite(number) ? (Object) number : Double.toString(number);
  }
}
