package framecheck.tap;

import java.io.File;
import java.net.URISyntaxException;
import java.security.ProtectionDomain;
import java.util.regex.Pattern;

/** Tells the project's classes from its tests and its libraries, by where they were loaded from. */
public final class Origins {
  private static final String PROJECT = System.getenv("FRAMECHECK_TAP_PROJECT") + File.separator;
  private static final Pattern BUILT = Pattern.compile(
      "(?!buildSrc/|build-logic/|\\.)(.*/)?(target/(classes|[^/]*(?<!tests)\\.jar)|build/(classes/\\w+/main|libs/[^/]*(?<!fixtures)\\.jar))");

  private static final ClassValue<String> ENTRIES = new ClassValue<>() {
    @Override
    protected String computeValue(Class<?> type) {
      String entry = entryOf(type.getProtectionDomain());
      return isOwn(entry) ? entry : "";
    }
  };

  private Origins() {}

  public static String entryOf(ProtectionDomain domain) {
    try {
      if (domain == null || domain.getCodeSource() == null || domain.getCodeSource().getLocation() == null) return "";
      return new File(domain.getCodeSource().getLocation().toURI()).getPath();
    } catch (URISyntaxException | IllegalArgumentException noFile) {
      return "";
    }
  }

  public static boolean isOwn(String entry) {
    return entry.startsWith(PROJECT) && BUILT.matcher(entry.substring(PROJECT.length()).replace('\\', '/')).matches();
  }

  /** The folder or the jar of one of the project's classes, and otherwise nothing. */
  static String ownEntry(Class<?> type) {
    return ENTRIES.get(type);
  }

  static boolean isOwn(Class<?> type) {
    return !ownEntry(type).isEmpty() && !type.getName().contains("$Mockito");
  }

  static boolean isNetty(Class<?> type, String simpleName) {
    if (type == null) return false;
    if (type.getName().startsWith("io.netty.") && type.getSimpleName().matches(simpleName)) return true;
    for (Class<?> face : type.getInterfaces()) if (isNetty(face, simpleName)) return true;
    return isNetty(type.getSuperclass(), simpleName);
  }
}
