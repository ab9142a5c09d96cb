package framecheck.netty;

import io.netty.channel.ChannelHandler;
import io.netty.handler.codec.FixedLengthFrameDecoder;
import io.netty.util.ResourceLeakDetector;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Speaks the process protocol for Netty handlers. A subject's id is the name of its {@link Handlers} class. */
public final class Adapter {
  private static final String PLAIN_REQUEST =
      "{\"subject\":\"\",\"cases\":[{\"role\":\"decode\",\"options\":{},\"chunks\":[\"61\",\"6263\"],\"hits\":true}]}";

  private final Map<Object, Handlers> subjects = new HashMap<>();

  private Adapter() {}

  public static void serve(OutputStream out) throws IOException, ReflectiveOperationException {
    ResourceLeakDetector.setLevel(ResourceLeakDetector.Level.DISABLED);
    Adapter adapter = new Adapter();
    adapter.warmUp();
    send(out, "{\"protocol\":1,\"name\":\"jvm\",\"coverage\":true,\"audits\":true,\"compact\":true,"
        + "\"weighs\":true,\"consumer\":[\"pause\"],\"subjects\":[{}]}");
    BufferedReader in = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8), 1 << 16);
    Loading loading = new Loading(out);
    loading.start();
    long requests = 0;
    for (String line; (line = in.readLine()) != null; loading.request = 0) {
      loading.request = ++requests;
      send(out, adapter.answer(line));
    }
  }

  static synchronized void send(OutputStream out, String line) throws IOException {
    out.write((line + "\n").getBytes(StandardCharsets.ISO_8859_1));
  }

  /** Loading Netty takes a good part of the time that a case is allowed. */
  private void warmUp() throws ReflectiveOperationException {
    subjects.put("", new Handlers() {
      @Override
      public ChannelHandler[] decoder(Options options) {
        return new ChannelHandler[] {new FixedLengthFrameDecoder(2)};
      }

      @Override
      public ChannelHandler[] encoder(Options options) {
        return new ChannelHandler[0];
      }
    });
    new Case((Map<?, ?>) ((List<?>) Json.parse(PLAIN_REQUEST).get("cases")).get(0)).run(subjects.get(""));
  }

  private String answer(String line) throws ReflectiveOperationException {
    Map<?, ?> request = Json.parse(line);
    String id = (String) request.get("subject");
    if (!subjects.containsKey(id)) subjects.put(id, (Handlers) Class.forName(id).getConstructor().newInstance());
    Values.ignored = request.get("ignore") == null ? List.of() : (List<?>) request.get("ignore");
    StringBuilder reply = new StringBuilder("{\"transcripts\":[");
    String comma = "";
    for (Object test : (List<?>) request.get("cases")) {
      reply.append(comma).append(new Case((Map<?, ?>) test).run(subjects.get(id)));
      comma = ",";
    }
    return reply.append(']').append(Coverage.newCode()).append('}').toString();
  }
}
