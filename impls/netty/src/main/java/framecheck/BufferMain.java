package framecheck;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.netty.util.Version;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;

/** Runs buffer scripts on Netty's allocators, by the process protocol. */
public final class BufferMain {
  record Request(String subject, List<Object> scripts) {}

  private static final ObjectMapper JSON = new ObjectMapper();

  public static void main(String[] args) throws IOException {
    String version = Version.identify().get("netty-buffer").artifactVersion().replace(".Final", "");
    send(Map.of("protocol", 1, "name", "netty", "version", version, "subjects", Buffers.announce()));
    BufferedReader in = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8), 1 << 16);
    for (String line; (line = in.readLine()) != null; ) {
      Request request = JSON.readValue(line, Request.class);
      send(Map.of("outcomes", Buffers.run(request.subject(), request.scripts())));
    }
  }

  private static void send(Object message) throws IOException {
    System.out.write(JSON.writeValueAsBytes(message));
    System.out.println();
  }
}
