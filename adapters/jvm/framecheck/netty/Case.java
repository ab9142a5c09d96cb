package framecheck.netty;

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
    if (fields.get("role").equals("decode")) decode(handlers, allocator, recorder, coverage);
    else if (flag("decoded")) encodeDecoded(handlers, allocator, recorder, coverage);
    else encode(handlers, new ArrayList<>(chunks), allocator, recorder, coverage);
    recorder.finish(others);
    return recorder;
  }

  private void decode(Handlers handlers, Allocator allocator, Recorder recorder, Coverage coverage) {
    Pipeline pipeline = Pipeline.open(() -> handlers.decoder(options), allocator, recorder, false);
    if (pipeline == null) return;
    for (int index = 0; index < chunks.size() && !recorder.stopped; index++) {
      recorder.after = index;
      coverage.nextCall();
      pipeline.read(buffer(allocator, chunks.get(index)));
    }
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
    int index = 0;
    for (; pipeline != null && index < messages.size() && !recorder.stopped; index++) {
      recorder.after = Math.min(index, chunks.size());
      coverage.nextCall();
      pipeline.write(recorder.wrapsMessages ? buffer(allocator, messages.get(index)) : messages.get(index));
      if (flush > 0 && (index + 1) % flush == 0) pipeline.flush();
    }
    for (; index < messages.size(); index++) ReferenceCountUtil.safeRelease(messages.get(index));
    if (pipeline == null) return;
    recorder.after = chunks.size();
    coverage.nextCall();
    if (!flag("abort") && !flag("unflushed")) pipeline.flush();
    pipeline.close();
  }

  /** A buffer with no room to grow. A view starts inside its array, and has bytes before its reader index. */
  private ByteBuf buffer(Allocator allocator, Object hex) {
    byte[] bytes = Json.bytesOf((String) hex);
    if (!flag("view")) return allocator.heapBuffer(bytes.length, bytes.length).writeBytes(bytes);
    ByteBuf larger = allocator.heapBuffer(bytes.length + 8).writeInt(-1).writeBytes(bytes).writeInt(-1);
    return larger.slice(2, bytes.length + 2).skipBytes(2);
  }
}
