package framecheck.netty;

import io.netty.buffer.ByteBuf;
import io.netty.util.IllegalReferenceCountException;
import java.util.ArrayList;
import java.util.List;

/** Writes down what one case gave, and owns each frame from the moment that it comes out. */
final class Recorder {
  private static final int MOST_CHANGES = 32;

  /** The index of the chunk that was last fed. */
  int after;
  /** Once set, buffers are still released but no event is written. */
  boolean stopped;
  /** The time spent in the handlers. Writing a frame out is taken off it. */
  long nanos;
  /** If set, frames go here, unreleased, in place of the transcript. */
  List<Object> kept;
  int errors;
  /** An encoder's messages are hex from framecheck, and not a decoder's frames. */
  boolean wrapsMessages = true;
  boolean reportsReplies;
  /** Null unless the subject is weighed. */
  Scales scales;
  /** Null for an encoder. */
  PassThrough passThrough;

  private final CpuClock cpu = new CpuClock();
  private final Allocator allocator;
  private final boolean resume;
  /** Frames that are held to the end of the case, to see that they do not change. Null if they go at once. */
  private final List<Frame> held;
  private long heldBytes;
  private final Events events = new Events();
  private final StringBuilder replies = new StringBuilder();
  private final StringBuilder more = new StringBuilder();
  private String misuse;
  private Throwable misusedAt;
  private boolean leaked;
  private boolean faulted;

  Recorder(Allocator allocator, boolean resume, boolean holds) {
    this.allocator = allocator;
    this.resume = resume;
    held = holds ? new ArrayList<>() : null;
  }

  void frame(Object message) {
    Throwable failure = Errors.failureIn(message);
    if (kept != null && failure == null && !stopped) {
      kept.add(message);
      return;
    }
    nanos += System.nanoTime();
    try {
      Frame frame = new Frame(message, events.onlyCounts());
      if (scales != null) scales.frame(frame.size);
      boolean passes = passThrough != null && passThrough.holdsFor(message);
      if (!stopped && failure == null) events.frame(frame, passes ? ByteBuf.class : Body.typeOf(message), after);
      if (held != null && !events.onlyCounts() && (heldBytes += frame.size) <= Compact.carried) held.add(frame);
      else frame.release(allocator);
    } catch (IllegalReferenceCountException released) {
      misused("over-release", null);
    }
    if (failure != null) error(failure);
    nanos -= System.nanoTime();
  }

  /** What a decoder wrote back. It counts even after an error, which it may be the answer to. */
  void reply(Object message) {
    Object reply = message instanceof Frame ? message : taken(message);
    if (reply instanceof Frame) Events.append(replies, ((Frame) reply).field, after);
  }

  /** Reads a reply as a {@link Frame}, and releases it. One that was released already stays as it is. */
  Object taken(Object message) {
    nanos += System.nanoTime();
    try {
      Frame reply = new Frame(message);
      reply.release(allocator);
      return reply;
    } catch (IllegalReferenceCountException released) {
      misused("over-release", null);
      return message;
    } finally {
      nanos -= System.nanoTime();
    }
  }

  /** The subject cannot be given this case. */
  void unfit(String reason) {
    if (!stopped) more.append(",\"unfit\":").append(Json.quote(reason));
    stopped = true;
  }

  /** Netty hands on a message that no encoder takes. */
  void written(Object message) {
    if (!(message instanceof ByteBuf))
      error(new UnsupportedOperationException("no encoder takes a " + message.getClass().getName()));
    frame(message);
  }

  void error(Throwable thrown) {
    Throwable cause = Errors.unwrapped(thrown);
    if (cause instanceof IllegalReferenceCountException)
      misused(String.valueOf(cause.getMessage()).contains("decrement") ? "over-release" : "use-after-release", cause);
    if (stopped) return;
    errors++;
    stopped = !resume;
    if (cause instanceof OutOfMemoryError) fault("memory", cause);
    else if (cause instanceof StackOverflowError) fault("overflow", cause);
    else events.error(Errors.fields(cause), after);
  }

  void closed() {
    if (!stopped) events.error("\"error\":\"any\",\"message\":\"closed the channel\"", after);
    stopped = true;
  }

  void unmade(Throwable thrown) {
    fault("unmade", thrown);
  }

  boolean miscounted() {
    return leaked || misuse != null;
  }

  /** Lets go of the frames, and counts what is still alive. `others` is null if leaks are not asked about. */
  void finish(OtherAllocators others) {
    if (others == null) return;
    List<String> changes = new ArrayList<>();
    for (Frame frame : held == null ? List.<Frame>of() : held) {
      try {
        String now = new Frame(frame.message).field;
        if (!now.equals(frame.field)) {
          misused("changed-frame", null);
          if (changes.size() < MOST_CHANGES) changes.add("[{" + frame.field + "},{" + now + "}]");
        }
        frame.release(allocator);
      } catch (IllegalReferenceCountException released) {
        misused("over-release", null);
      }
    }
    if (!changes.isEmpty()) more.append(",\"changed\":").append(changes);
    List<String> elsewhere = others.finish();
    int live = allocator.live() + elsewhere.size();
    leaked = live > 0;
    if (leaked || OtherAllocators.canCount()) more.append(",\"live\":").append(live);
    if (leaked && misuse == null)
      more.append(",\"stacks\":").append(elsewhere.isEmpty() ? allocator.stacksOfLeak() : elsewhere.get(0));
  }

  String fields() {
    if (misuse != null)
      more.append(",\"misuse\":\"").append(misuse).append("\",\"stacks\":").append(allocator.stacksOfMisuse(misusedAt));
    if (scales != null) more.append(",\"held\":").append(scales.most());
    if (reportsReplies) more.append(",\"replies\":[").append(replies).append(']');
    return events.fields() + ",\"nanos\":" + cpu.bound(Math.max(0, nanos)) + more;
  }

  private void misused(String how, Throwable where) {
    if (misuse != null) return;
    misuse = how;
    misusedAt = where;
  }

  private void fault(String kind, Throwable cause) {
    stopped = true;
    if (!faulted) more.append(",\"fault\":{\"kind\":\"").append(kind).append("\",").append(Errors.described(cause)).append('}');
    faulted = true;
  }
}
