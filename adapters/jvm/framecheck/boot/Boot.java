package framecheck.boot;

import java.io.File;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.OutputStream;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * Starts the adapter. Only this package is seen by both the user's classes and the bytecode library, so that library
 * cannot clash with one of theirs.
 *
 * <p>Arguments: the folder of the subjects' compiled expressions, whose file "class-path" lists the rest of the class
 * path; then, for coverage, the entries of the instrumenter's class path.
 */
public final class Boot {
  private Boot() {}

  @SuppressWarnings("unchecked")
  public static void main(String[] args) throws Exception {
    // Standard output is for the protocol, so whatever the subject prints goes to standard error.
    OutputStream protocol = new FileOutputStream(FileDescriptor.out);
    System.setOut(System.err);

    UnaryOperator<byte[]> instrumenter = null;
    if (args.length > 1) {
      Loader tools = new Loader(urlsOf(List.of(args).subList(1, args.length)), null);
      Object made = tools.loadClass("framecheck.instrument.Instrumenter").getConstructor().newInstance();
      instrumenter = (UnaryOperator<byte[]>) made;
    }
    List<String> classPath = new ArrayList<>(Files.readAllLines(Path.of(args[0], "class-path")));
    classPath.add(0, args[0]);
    Loader loader = new Loader(urlsOf(classPath), instrumenter);
    System.setProperty("java.class.path", String.join(File.pathSeparator, classPath));
    Thread.currentThread().setContextClassLoader(loader);
    loader.loadClass("framecheck.netty.Adapter").getMethod("serve", OutputStream.class).invoke(null, protocol);
    // The subject may have started threads.
    System.exit(0);
  }

  private static URL[] urlsOf(List<String> paths) throws Exception {
    List<URL> urls = new ArrayList<>();
    for (String path : paths) urls.add(Path.of(path).toUri().toURL());
    return urls.toArray(new URL[0]);
  }
}
