package framecheck.netty;

import io.netty.buffer.ByteBuf;
import io.netty.handler.codec.DecoderResultProvider;
import io.netty.util.IllegalReferenceCountException;
import java.util.ArrayList;
import java.util.List;

/** Writes down what one case gave, and owns each frame from the moment that it comes out. */
final class Recorder {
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

  private final CpuClock cpu = new CpuClock();
  private final Allocator allocator;
  private final boolean resume;
  /** Frames that are held to the end of the case, to see that they do not change. Null if they go at once. */
  private final List<Frame> held;
  private final StringBuilder events = new StringBuilder();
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
    if (kept != null) {
      kept.add(message);
      return;
    }
    nanos += System.nanoTime();
    Throwable failure = null;
    if (message instanceof DecoderResultProvider) failure = ((DecoderResultProvider) message).decoderResult().cause();
    try {
      Frame frame = new Frame(message);
      if (!stopped && failure == null) event(frame.field);
      if (held == null) frame.release(allocator);
      else held.add(frame);
    } catch (IllegalReferenceCountException released) {
      misused("over-release", null);
    }
    if (failure != null) error(failure);
    nanos -= System.nanoTime();
  }

  /** What a decoder wrote back. It counts even after an error, which it may be the answer to. */
  void reply(Object message) {
    nanos += System.nanoTime();
    try {
      Frame reply = new Frame(message);
      replies.append(replies.length() > 0 ? ",{" : "{").append(reply.field).append(",\"after\":").append(after).append('}');
      reply.release(allocator);
    } catch (IllegalReferenceCountException released) {
      misused("over-release", null);
    }
    nanos -= System.nanoTime();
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
    else event(Errors.fields(cause));
  }

  void closed() {
    if (!stopped) event("\"error\":\"any\",\"message\":\"closed the channel\"");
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
    for (Frame frame : held == null ? List.<Frame>of() : held) {
      try {
        if (!new Frame(frame.message).field.equals(frame.field)) misused("changed-frame", null);
        frame.release(allocator);
      } catch (IllegalReferenceCountException released) {
        misused("over-release", null);
      }
    }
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
    if (reportsReplies) more.append(",\"replies\":[").append(replies).append(']');
    return "\"events\":[" + events + "],\"nanos\":" + cpu.bound(Math.max(0, nanos)) + more;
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

  private void event(String fields) {
    events.append(events.length() > 0 ? ",{" : "{").append(fields).append(",\"after\":").append(after).append('}');
  }
}
