package framecheck.tap;

import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.StringJoiner;
import java.util.UUID;

/** What the tap knows of one object, and the ways in which a subject might drive it. */
final class Instance {
  private static OutputStream out;
  private static int count;

  private final int number = count++;
  /** The class that the subject is named after. */
  Class<?> type;
  String name;
  /** Null if it was not seen to be made. */
  Source source;
  final List<String> setters = new ArrayList<>();
  final Set<String> polls = new LinkedHashSet<>();
  /** The first method that was given bytes, with its class and its type. Later ones are its helpers. */
  String site;
  String method = "read";
  /** For a plain parser, that method's arguments. */
  String arguments;
  boolean returns;
  boolean inner;
  boolean apart;
  boolean whole;
  boolean isHandler;
  /** It is a static method that reads a frame. */
  boolean isFunction;
  /** The handlers of the pipeline that it is at the head of. */
  List<String> pipeline = List.of();
  private int size;
  private String last;

  Instance(Class<?> type) {
    this.type = type;
    name = type.getSimpleName();
  }

  String expression() {
    String made = source == null ? "new " + Source.nameOf(type) + "()" : source.text;
    if (setters.isEmpty()) return made;
    return "((java.util.concurrent.Callable<" + Source.nameOf(type) + ">) () -> { var it = " + made + "; " + String.join("; ", setters) + "; return it; }).call()";
  }

  private List<String> forms() {
    String made = expression();
    String take = "(parser, chunk) -> parser." + method + "(" + arguments + ")";
    List<String> forms = new ArrayList<>();
    if (isHandler) return List.of(made);
    if (isFunction) return List.of("Parsers.read(in -> () -> " + made + ")");
    if (arguments != null && source != null && source.listens) return List.of("Parsers.callback(emit -> " + made + ", " + take + ")");
    if (returns) forms.add("Parsers.feed(" + made + ", " + take + ")");
    for (String poll : polls) {
      String next = "parser -> parser." + poll + "()";
      forms.add(arguments == null ? "Parsers.read(in -> " + made + ", " + next + ")" : "Parsers.poll(" + made + ", " + take + ", " + next + ")");
    }
    return forms;
  }

  private static String way(String decoder, boolean whole) {
    return "{\"whole\":" + whole + ",\"fields\":{\"decoder\":" + decoder + "}}";
  }

  /** Writes at once what is new, since a build may kill its JVM. */
  void report(byte[] chunk) throws IOException {
    StringJoiner ways = new StringJoiner(",", "[", "]");
    StringJoiner handlers = new StringJoiner(",", "[", "]");
    for (String handler : pipeline) handlers.add(Source.quote(handler));
    if (pipeline.size() > 1) ways.add(way(handlers.toString(), whole));
    else for (String form : forms()) ways.add(way(Source.quote(form), whole));
    if (returns && !isHandler && !forms().isEmpty()) ways.add(way(Source.quote(forms().get(0)), true));
    String known = ",\"language\":\"java\",\"name\":" + Source.quote(type.getPackageName() + "." + name)
        + ",\"file\":" + Source.quote(Origins.ownEntry(type)) + ",\"method\":" + Source.quote(isHandler ? "channelRead" : method)
        + ",\"inner\":" + inner + ",\"apart\":" + apart + ",\"ways\":" + ways
        + (source == null || source.unwritten == null ? "" : ",\"unwritten\":" + Source.quote(source.unwritten));
    StringBuilder hex = new StringBuilder();
    for (int index = 0; index < chunk.length && size < (apart ? 8 : 1) * Bytes.MOST; index++, size++)
      hex.append(Character.forDigit(chunk[index] >> 4 & 15, 16)).append(Character.forDigit(chunk[index] & 15, 16));
    if (hex.length() == 0 && known.equals(last)) return;
    if (out == null) out = new FileOutputStream(System.getenv("FRAMECHECK_TAP_OUT") + "/" + UUID.randomUUID() + ".jsonl");
    String line = "{\"instance\":" + number + (known.equals(last) ? "" : known) + ",\"chunks\":[\"" + hex + "\"]}\n";
    out.write(line.getBytes(StandardCharsets.US_ASCII));
    last = known;
  }
}
