package framecheck.tap;

import java.io.File;
import java.lang.instrument.ClassFileTransformer;
import java.lang.instrument.Instrumentation;
import java.net.URL;
import java.net.URLClassLoader;

/** The agent of `init --tests`. Its argument is the class path of the rewriter, which gets a loader of its own. */
public final class Agent {
  private Agent() {}

  public static void premain(String classPath, Instrumentation instrumentation) throws Exception {
    if (System.getenv("FRAMECHECK_TAP_OUT") == null) return;
    String[] entries = classPath.split(File.pathSeparator);
    URL[] urls = new URL[entries.length];
    for (int index = 0; index < urls.length; index++) urls[index] = new File(entries[index]).toURI().toURL();
    Class<?> rewriter = new URLClassLoader(urls, null).loadClass("framecheck.tapping.Rewriter");
    instrumentation.addTransformer((ClassFileTransformer) rewriter.getConstructor().newInstance());
  }
}
