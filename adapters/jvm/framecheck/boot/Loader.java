package framecheck.boot;

import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.net.URLClassLoader;
import java.security.CodeSigner;
import java.security.CodeSource;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;

/** Loads classes from its own path and the JDK, and passes those that may decode through an instrumenter. */
final class Loader extends URLClassLoader {
  /** Plumbing, logging and language runtimes. Their branches say nothing of an input. */
  private static final Pattern PLAIN = Pattern.compile(
      "framecheck\\.netty\\..*|.*FramecheckHandlers\\d*|io\\.netty\\.(?!handler\\.).*"
          + "|io\\.netty\\.handler\\.codec\\.(ByteToMessage|MessageTo|CodecOutputList|Replaying).*"
          + "|(kotlin|scala|groovy|org\\.slf4j|ch\\.qos|org\\.bouncycastle|org\\.apache\\.(logging|log4j|commons\\.logging))\\..*");

  static {
    registerAsParallelCapable();
  }

  /** Null if there is no coverage. */
  private final UnaryOperator<byte[]> instrumenter;

  Loader(URL[] path, UnaryOperator<byte[]> instrumenter) {
    super(path, ClassLoader.getPlatformClassLoader());
    this.instrumenter = instrumenter;
  }

  @Override
  protected Class<?> findClass(String name) throws ClassNotFoundException {
    if (name.startsWith("framecheck.boot.")) return Loader.class.getClassLoader().loadClass(name);
    if (instrumenter == null || PLAIN.matcher(name).matches()) return super.findClass(name);
    String path = name.replace('.', '/') + ".class";
    URL url = findResource(path);
    if (url == null) throw new ClassNotFoundException(name);
    try (InputStream in = url.openStream()) {
      byte[] bytes = instrumenter.apply(in.readAllBytes());
      return defineClass(name, bytes, 0, bytes.length, new CodeSource(url, (CodeSigner[]) null));
    } catch (IOException unreadable) {
      throw new ClassNotFoundException(name, unreadable);
    }
  }
}
