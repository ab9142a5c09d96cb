package framecheck.instrument;

import framecheck.boot.ClassCode;
import framecheck.boot.Probes;
import java.util.function.UnaryOperator;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/** Puts probes into a class. One that cannot take them is left as it is. */
public final class Instrumenter implements UnaryOperator<byte[]> {
  /** The low byte of a class file's major version. */
  private static final int VERSION_AT = 7;

  private int branches;
  int sites;

  @Override
  public synchronized byte[] apply(byte[] original) {
    ClassCode code = new ClassCode();
    byte[] probed;
    try {
      probed = rewrite(original, code);
    } catch (RuntimeException tooLargeOrUnknown) {
      return original;
    }
    if (code.branches.isEmpty() || branches + code.branches.size() > Probes.MOST_BRANCHES) return original;
    branches += code.branches.size();
    ClassCode.UNANNOUNCED.add(code);
    return probed;
  }

  private byte[] rewrite(byte[] original, ClassCode code) {
    // ASM refuses a version newer than itself, though the instructions are the same.
    byte[] older = original.clone();
    older[VERSION_AT] = (byte) Math.min(original[VERSION_AT], Opcodes.V21);
    ClassReader reader = new ClassReader(older);
    ClassWriter writer = new ClassWriter(reader, 0);
    String name = reader.getClassName();
    String folder = name.substring(0, name.lastIndexOf('/') + 1);
    code.name = name.substring(folder.length());
    code.file = folder + code.name.split("\\$")[0] + ".java";
    reader.accept(new ClassVisitor(Opcodes.ASM9, writer) {
      @Override
      public void visitSource(String source, String debug) {
        if (source != null) code.file = folder + source;
        super.visitSource(source, debug);
      }

      @Override
      public MethodVisitor visitMethod(int access, String method, String type, String signature, String[] thrown) {
        MethodVisitor next = super.visitMethod(access, method, type, signature, thrown);
        boolean madeUp = (access & Opcodes.ACC_SYNTHETIC) != 0 && !method.startsWith("lambda$");
        if (madeUp || method.equals("<clinit>")) return next;
        return new BranchProbes(new ComparisonProbes(next, Instrumenter.this), code, branches, method, type);
      }
    }, 0);
    byte[] probed = writer.toByteArray();
    probed[VERSION_AT] = original[VERSION_AT];
    return probed;
  }
}
