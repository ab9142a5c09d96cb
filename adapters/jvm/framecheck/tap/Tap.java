package framecheck.tap;

import java.io.IOException;
import java.lang.invoke.MethodType;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** What the rewritten classes call. A mistake of the tap's must not fail a test, so nothing is thrown from here. */
public final class Tap {
  private static final int MOST_INSTANCES = 1000;
  private static final String DECODERS = "ByteToMessage(Decoder|Codec)";

  static final Map<Object, Instance> INSTANCES = new IdentityHashMap<>();
  private static final Map<Class<?>, Integer> COUNTS = new HashMap<>();
  /** Streams that a reader has been seen with, and handlers that are behind another. */
  private static final Set<Object> INNER = Collections.newSetFromMap(new IdentityHashMap<>());
  private static boolean busy;

  private Tap() {}

  /** `target` is null in a static method. For a constructor or a factory, it is what has been made. */
  public static synchronized void saw(boolean made, Object target, Class<?> owner, String method, String type, Object[] args) {
    if (busy) return;
    busy = true;
    try {
      if (made) made(target, owner, method, type, args);
      else if (target == null) calledStatic(owner, method, type, args);
      else called(target, owner, method, type, args);
    } catch (Exception | LinkageError unexpected) {
      // The tests go on as if there were no tap.
    } finally {
      busy = false;
    }
  }

  private static Class<?>[] typesOf(Class<?> owner, String type) {
    return MethodType.fromMethodDescriptorString(type, owner.getClassLoader()).parameterArray();
  }

  private static Instance instanceOf(Object target, Class<?> type) {
    if (!INSTANCES.containsKey(target) && COUNTS.merge(type, 1, Integer::sum) <= MOST_INSTANCES) INSTANCES.put(target, new Instance(type));
    return INSTANCES.get(target);
  }

  /** The outermost constructor or factory returns last, and so is the one that stays. */
  private static void made(Object target, Class<?> owner, String method, String type, Object[] args) throws IOException {
    if (target == null || owner.getCanonicalName() == null) return;
    if (!Origins.isOwn(owner) && !Origins.isNetty(owner, "ChannelHandler")) return;
    Instance instance = instanceOf(target, target.getClass());
    if (instance == null) return;
    boolean isNew = method.equals("<init>");
    Source source = new Source(isNew ? "new " + Source.nameOf(owner) : Source.nameOf(owner) + "." + method, typesOf(owner, type), args);
    if (!isNew && (source.unwritten != null || instance.site != null)) return;
    if (isNew) instance.type = owner;
    instance.name = instance.type.getSimpleName();
    instance.source = source;
    instance.setters.clear();
    if (source.stream != null && instance.site == null) pulls(instance);
  }

  private static void pulls(Instance instance) throws IOException {
    byte[] bytes = INNER.add(instance.source.stream) ? Bytes.of(instance.source.stream) : null;
    if (bytes == null) return;
    instance.site = "its stream";
    instance.report(bytes);
  }

  private static void calledStatic(Class<?> owner, String method, String type, Object[] args) throws IOException {
    if (COUNTS.merge(owner, 1, Integer::sum) > MOST_INSTANCES) return;
    Instance instance = new Instance(owner);
    instance.name += Character.toUpperCase(method.charAt(0)) + method.substring(1);
    instance.isFunction = true;
    instance.source = new Source(Source.nameOf(owner) + "." + method, typesOf(owner, type), args);
    pulls(instance);
  }

  private static void called(Object target, Class<?> owner, String method, String type, Object[] args) throws Exception {
    Instance instance = INSTANCES.get(target);
    if (instance == null) return;
    if (args.length == 0) {
      if (instance.site != null && !instance.isHandler && instance.polls.size() < 3 && instance.polls.add(method)) instance.report(new byte[0]);
      return;
    }
    String site = owner.getName() + method + type;
    if (instance.site != null && !instance.site.equals(site)) return;
    if (method.startsWith("set")) {
      Source setter = new Source("it." + method, typesOf(owner, type), args);
      if (setter.unwritten == null && !setter.listens && instance.setters.size() < 8) instance.setters.add(setter.text);
      return;
    }
    byte[] bytes = null;
    for (int index = 0; index < args.length && bytes == null; index++)
      if (!(args[index] instanceof java.io.InputStream)) bytes = Bytes.of(args[index]);
    if (bytes == null) return;
    if (instance.site == null && !begins(instance, target, method, args, type)) return;
    instance.site = site;
    if (instance.arguments != null && instance.arguments.endsWith("chunk.length"))
      bytes = Arrays.copyOfRange((byte[]) args[0], (Integer) args[1], (Integer) args[1] + (Integer) args[2]);
    if (Origins.isOwn(instance.type)) instance.report(bytes);
  }

  /** Learns from the first call with bytes how it is fed. It says whether a subject can do the same. */
  private static boolean begins(Instance instance, Object target, String method, Object[] args, String type) throws Exception {
    Class<?> kind = target.getClass();
    instance.method = method;
    instance.inner = INNER.contains(target);
    instance.isHandler = Origins.isNetty(kind, "ChannelInboundHandler");
    if (instance.isHandler) {
      instance.whole = Origins.isNetty(kind, "MessageToMessage(Decoder|Codec)") || (!Origins.isNetty(kind, DECODERS) && !method.equals("channelRead"));
      instance.apart = !method.equals("channelRead") || instance.whole;
      if (method.equals("channelRead") && !instance.inner && args[0] != null) leads(instance, target, args[0]);
      return method.matches("channelRead0?|decode.*");
    }
    instance.returns = !type.matches(".*\\)[VZIJ]");
    String chunk = args[0] instanceof byte[] ? "chunk" : args[0] instanceof ByteBuffer ? "java.nio.ByteBuffer.wrap(chunk)" : "io.netty.buffer.Unpooled.wrappedBuffer(chunk)";
    instance.arguments = type.startsWith("([BII)") ? "chunk, 0, chunk.length" : args.length == 1 ? chunk : null;
    return instance.arguments != null;
  }

  /** The decoders behind it belong to the same subject, which is named after the last of the project's own. */
  private static void leads(Instance head, Object target, Object context) throws Exception {
    ClassLoader loader = context.getClass().getClassLoader();
    Object pipeline = loader.loadClass("io.netty.channel.ChannelHandlerContext").getMethod("pipeline").invoke(context);
    if (pipeline == null) return;
    List<?> all = new ArrayList<>(((Map<?, ?>) loader.loadClass("io.netty.channel.ChannelPipeline").getMethod("toMap").invoke(pipeline)).values());
    List<String> expressions = new ArrayList<>(List.of(head.expression()));
    Class<?> named = head.type;
    for (Object handler : all.subList(all.indexOf(target) + 1, all.size())) {
      Instance next = INSTANCES.get(handler);
      if (!Origins.isNetty(handler.getClass(), DECODERS + "|MessageToMessage(Decoder|Codec)")) continue;
      if (next == null || next.source.unwritten != null || next.type != handler.getClass()) break;
      INNER.add(handler);
      expressions.add(next.expression());
      if (Origins.isOwn(next.type)) named = next.type;
    }
    head.pipeline = expressions;
    head.type = named;
    head.name = named.getSimpleName();
  }
}
