package framecheck.netty;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.lang.ref.Reference;

import io.netty.buffer.ByteBuf;
import io.netty.util.ReferenceCountUtil;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** One case, as the protocol gives it. */
final class Case {
  private final Map<?, ?> fields;
  private final Options options;
  private final List<?> chunks;

  Case(Map<?, ?> fields) {
    this.fields = fields;
    options = new Options((Map<?, ?>) fields.get("options"));
    chunks = (List<?>) fields.get("chunks");
  }

  private boolean flag(String name) {
    return Boolean.TRUE.equals(fields.get(name));
  }

  private int number(String name) {
    return fields.get(name) instanceof Number ? ((Number) fields.get(name)).intValue() : 0;
  }

  /**
   * Gives the transcript. Stacks are costly, so they are taken only in a second run of a case that miscounted
   * references. That run also clears a buffer which the subject allocates once, for good.
   */
  String run(Handlers handlers) {
    Compact.allowed = flag("compact");
    Compact.carried = number("carry") > 0 ? number("carry") : Long.MAX_VALUE;
    Coverage coverage = new Coverage(flag("compare"), flag("order"), number("most"));
    Recorder recorder = once(handlers, false, coverage);
    coverage.stop();
    String covered = coverage.fields(flag("hits"));
    if (recorder.miscounted()) {
      recorder = once(handlers, true, coverage);
      if (flag("hits")) Coverage.clear();
    }
    return "{" + recorder.fields() + covered + "}";
  }

  private Recorder once(Handlers handlers, boolean stacks, Coverage coverage) {
    Allocator allocator = new Allocator(stacks);
    Recorder recorder = new Recorder(allocator, flag("resume"), flag("audit") && !flag("abort"));
    OtherAllocators others = flag("audit") ? new OtherAllocators() : null;
    recorder.reportsReplies = fields.get("role").equals("decode");
    if (recorder.reportsReplies) decode(handlers, allocator, recorder, coverage);
    else if (flag("decoded")) encodeDecoded(handlers, allocator, recorder, coverage);
    else encode(handlers, new ArrayList<>(chunks), allocator, recorder, coverage);
    recorder.finish(others);
    return recorder;
  }

  private void decode(Handlers handlers, Allocator allocator, Recorder recorder, Coverage coverage) {
    Pipeline pipeline = Pipeline.open(() -> handlers.decoder(options), allocator, recorder, false);
    if (pipeline == null) return;
    pipeline.request(() -> handlers.requests(options));
    if (fields.get("consumer") != null) pipeline.pausesAt = ((Number) ((Map<?, ?>) fields.get("consumer")).get("at")).intValue();
    String repeated = fields.containsKey("again") ? Compact.textOf(chunks.get(chunks.size() - 1)) : null;
    if (flag("weigh")) recorder.scales = new Scales(allocator, repeated != null);
    for (int index = 0; index < chunks.size() && !recorder.stopped; index++) {
      recorder.after = index;
      coverage.nextCall();
      pipeline.read(buffer(allocator, chunks.get(index)));
    }
    for (int number = 1; number <= number("again") && !recorder.stopped; number++) {
      String stamp = String.valueOf(1_000_000 + number).substring(1);
      pipeline.read(allocator.heapBuffer(repeated.length(), repeated.length()).writeBytes(repeated.replace("qzqzqz", stamp).getBytes(ISO_8859_1)));
    }
    pipeline.resume();
    if (recorder.scales != null) recorder.scales.measure();
    // The text was there when the scales were set, and must not make up for what the subject holds.
    Reference.reachabilityFence(repeated);
    // Netty has one way out, the close. Input that is given up only goes unheard.
    recorder.after = chunks.size();
    recorder.stopped |= flag("abort");
    coverage.nextCall();
    pipeline.close();
  }

  /** The encoder is given the very objects that the decoder makes of the chunks. */
  private void encodeDecoded(Handlers handlers, Allocator allocator, Recorder recorder, Coverage coverage) {
    Recorder decoded = new Recorder(allocator, false, false);
    decoded.kept = new ArrayList<>();
    decode(handlers, allocator, decoded, coverage);
    recorder.wrapsMessages = false;
    encode(handlers, decoded.kept, allocator, recorder, coverage);
  }

  private void encode(Handlers handlers, List<Object> messages, Allocator allocator, Recorder recorder, Coverage coverage) {
    Pipeline pipeline = Pipeline.open(() -> handlers.encoder(options), allocator, recorder, true);
    int flush = number("flush");
    if (pipeline != null && recorder.wrapsMessages && pipeline.takes == MessageType.OTHER) refuseObjects(handlers, recorder);
    int index = 0;
    for (; pipeline != null && index < messages.size() && !recorder.stopped; index++) {
      recorder.after = Math.min(index, chunks.size());
      coverage.nextCall();
      Object message = messages.get(index);
      if (recorder.wrapsMessages) message = pipeline.takes.from(buffer(allocator, message));
      if (message == null) recorder.unfit("its encoder takes text, so messages that are not UTF-8 were left out");
      else pipeline.write(message);
      if (flush > 0 && (index + 1) % flush == 0) pipeline.flush();
    }
    for (; index < messages.size(); index++) ReferenceCountUtil.safeRelease(messages.get(index));
    if (pipeline == null) return;
    recorder.after = chunks.size();
    coverage.nextCall();
    if (!flag("abort") && !flag("unflushed")) pipeline.flush();
    pipeline.close();
  }

  private void refuseObjects(Handlers handlers, Recorder recorder) {
    try {
      if (handlers.decoder(options).length == 0)
        throw new IllegalStateException("it takes no ByteBuf, byte[] or String. Add a decoder that makes its messages");
      recorder.unfit("its encoder takes objects, so it was not given the format's messages");
    } catch (Exception thrown) {
      recorder.unmade(thrown);
    }
  }

  /** A buffer with no room to grow. A view starts inside its array, and has bytes before its reader index. */
  private ByteBuf buffer(Allocator allocator, Object chunk) {
    int length = Compact.lengthOf(chunk);
    if (!flag("view")) return Compact.write(chunk, allocator.heapBuffer(length, length));
    ByteBuf larger = Compact.write(chunk, allocator.heapBuffer(length + 8).writeInt(-1)).writeInt(-1);
    return larger.slice(2, length + 2).skipBytes(2);
  }
}
