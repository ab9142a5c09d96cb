package framecheck.boot;

import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;

/** The branches of one instrumented class. They are numbered on from those of the class before it. */
public final class ClassCode {
  /** The classes that framecheck has not yet been told of, in the order of their numbers. */
  public static final Queue<ClassCode> UNANNOUNCED = new ConcurrentLinkedQueue<>();

  /** A run of instructions with no jump into it. */
  public static final class Branch {
    public int line;
    public int endLine;
    public String method;
    /** Stays the same when lines move. */
    public String key;
  }

  public String name;
  /** Its source file, under the folders of its package. */
  public String file;
  public final List<Branch> branches = new ArrayList<>();
}
