package framecheck.netty;

import io.netty.handler.codec.CorruptedFrameException;
import io.netty.handler.codec.DecoderException;
import io.netty.handler.codec.DecoderResult;
import io.netty.handler.codec.EncoderException;
import io.netty.handler.codec.PrematureChannelClosureException;
import io.netty.handler.codec.TooLongFrameException;
import java.lang.reflect.Method;
import java.nio.BufferOverflowException;
import java.nio.BufferUnderflowException;
import java.util.ConcurrentModificationException;
import java.util.Optional;
import java.util.StringJoiner;

/** Puts exceptions and their stacks into the protocol's terms. */
final class Errors {
  private static final int DEEPEST = 24;

  private static final ClassValue<Optional<Method>> RESULTS = new ClassValue<>() {
    @Override
    protected Optional<Method> computeValue(Class<?> type) {
      try {
        Method method = type.getMethod("decoderResult");
        return Optional.of(method).filter(each -> each.getReturnType() == DecoderResult.class && each.trySetAccessible());
      } catch (NoSuchMethodException | LinkageError absent) {
        return Optional.empty();
      }
    }
  };

  private Errors() {}

  /** Netty wraps every exception that is not its own, with no words of its own. A subject that wraps one means it. */
  static Throwable unwrapped(Throwable thrown) {
    boolean wrapper = thrown.getClass() == DecoderException.class || thrown.getClass() == EncoderException.class;
    StackTraceElement[] calls = thrown.getStackTrace();
    boolean byNetty = calls.length == 0 || calls[0].getClassName().startsWith("io.netty.");
    return wrapper && byNetty && thrown.getCause() != null ? thrown.getCause() : thrown;
  }

  /** Why a message says that it could not be decoded, or null. Not all that have a result implement Netty's interface. */
  static Throwable failureIn(Object message) {
    Method reader = RESULTS.get(message.getClass()).orElse(null);
    try {
      DecoderResult result = reader == null ? null : (DecoderResult) reader.invoke(message);
      return result != null && result.isFailure() ? result.cause() : null;
    } catch (ReflectiveOperationException failure) {
      return failure.getCause();
    }
  }

  static String fields(Throwable cause) {
    return "\"error\":\"" + classOf(cause) + "\"," + (isCrash(cause) ? "\"crash\":true," + described(cause) : message(cause));
  }

  static String described(Throwable cause) {
    return message(cause) + ",\"stack\":" + stack(cause);
  }

  private static String message(Throwable cause) {
    String text = cause.getClass().getSimpleName() + (cause.getMessage() == null ? "" : ": " + cause.getMessage());
    // A buffer's description has the name of our class in it.
    return "\"message\":" + Json.quote(text.replaceAll(": [\\w$]+\\(ridx: .*", ""));
  }

  /** The calls above the adapter's own, the innermost first. */
  static String stack(Throwable thrown) {
    StringJoiner calls = new StringJoiner(",", "[", "]");
    int count = 0;
    for (StackTraceElement call : thrown == null ? new StackTraceElement[0] : thrown.getStackTrace()) {
      String written = call(call.getClassName(), call.getMethodName(), call.getFileName(), call.getLineNumber());
      if (written != null && count++ < DEEPEST) calls.add(written);
    }
    return calls.toString();
  }

  /** Null for a call in the JDK, in the adapter or in Netty's plumbing. */
  static String call(String type, String method, String file, int line) {
    if (file == null || line < 1 || file.startsWith("FramecheckHandlers")) return null;
    if (type.matches("(java|jdk|sun|framecheck\\.(netty|boot)|io\\.netty\\.(buffer|channel|util))\\..*")) return null;
    String folder = type.substring(0, type.lastIndexOf('.') + 1).replace('.', '/');
    return "{\"file\":" + Json.quote(folder + file) + ",\"line\":" + line + ",\"fn\":" + Json.quote(method)
        + ",\"class\":" + Json.quote(type) + "}";
  }

  private static String classOf(Throwable cause) {
    if (cause instanceof TooLongFrameException) return "too-long";
    // By name, since Netty 4.2 keeps compression in a jar of its own.
    boolean compression = cause.getClass().getSimpleName().equals("DecompressionException");
    if (cause instanceof CorruptedFrameException || compression) return "corrupt";
    return cause instanceof PrematureChannelClosureException ? "truncated" : "any";
  }

  /** Netty's base classes raise one of their own when a codec breaks their rules, as by a frame made of no input. */
  private static boolean breaksContract(Throwable cause) {
    if (cause.getClass() != DecoderException.class && cause.getClass() != EncoderException.class) return false;
    StackTraceElement[] calls = cause.getStackTrace();
    String bases = "io\\.netty\\.handler\\.codec\\.(ByteToMessageDecoder|ReplayingDecoder|MessageToMessageEncoder)";
    return cause.getCause() == null && calls.length > 0 && calls[0].getClassName().matches(bases);
  }

  /** Whether the code tripped, as against rejecting its input. */
  private static boolean isCrash(Throwable cause) {
    return cause instanceof IndexOutOfBoundsException
        || cause instanceof NullPointerException
        || cause instanceof NegativeArraySizeException
        || cause instanceof ClassCastException
        || cause instanceof ArithmeticException
        || cause instanceof BufferUnderflowException
        || cause instanceof BufferOverflowException
        || cause instanceof ConcurrentModificationException
        || cause instanceof Error
        || breaksContract(cause);
  }
}
