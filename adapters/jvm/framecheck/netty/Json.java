package framecheck.netty;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Reads the JSON that framecheck writes, and quotes text. A library for this could clash with the user's. */
final class Json {
  private final String text;
  private int at;

  private Json(String text) {
    this.text = text;
  }

  static Map<?, ?> parse(String line) {
    return (Map<?, ?>) new Json(line).value();
  }

  static byte[] bytesOf(String hex) {
    byte[] bytes = new byte[hex.length() / 2];
    for (int index = 0; index < bytes.length; index++)
      bytes[index] = (byte) (digit(hex.charAt(2 * index)) << 4 | digit(hex.charAt(2 * index + 1)));
    return bytes;
  }

  private static int digit(char hex) {
    return hex <= '9' ? hex - '0' : hex - 'a' + 10;
  }

  /** In ASCII, so that half of a surrogate pair gets through. */
  static String quote(CharSequence text) {
    StringBuilder out = new StringBuilder(text.length() + 2).append('"');
    for (int index = 0; index < text.length(); index++) {
      char next = text.charAt(index);
      if (next == '"' || next == '\\') out.append('\\').append(next);
      else if (next >= ' ' && next <= '~') out.append(next);
      else out.append("\\u").append(Integer.toHexString(0x10000 | next), 1, 5);
    }
    return out.append('"').toString();
  }

  private Object value() {
    char first = text.charAt(at++);
    if (first == '"') return string();
    if (first == '[') {
      List<Object> list = new ArrayList<>();
      while (!closes(']')) list.add(value());
      return list;
    }
    if (first == '{') {
      Map<Object, Object> map = new HashMap<>();
      while (!closes('}')) {
        Object key = value();
        at++;
        map.put(key, value());
      }
      return map;
    }
    int start = at - 1;
    while (",]}".indexOf(text.charAt(at)) < 0) at++;
    if (first == 'n') return null;
    return first == 't' || first == 'f' ? (Object) (first == 't') : Double.valueOf(text.substring(start, at));
  }

  /** Steps over a comma, or over the closing bracket. */
  private boolean closes(char bracket) {
    char next = text.charAt(at);
    if (next == ',' || next == bracket) at++;
    return next == bracket;
  }

  private String string() {
    int end = text.indexOf('"', at);
    String plain = text.substring(at, end);
    if (plain.indexOf('\\') < 0) {
      at = end + 1;
      return plain;
    }
    StringBuilder out = new StringBuilder();
    for (char next; (next = text.charAt(at++)) != '"'; ) {
      if (next != '\\') out.append(next);
      else if ((next = text.charAt(at++)) == 'u') out.append((char) Integer.parseInt(text, at, at += 4, 16));
      else out.append("\"\\/\b\f\n\r\t".charAt("\"\\/bfnrt".indexOf(next)));
    }
    return out.toString();
  }
}
