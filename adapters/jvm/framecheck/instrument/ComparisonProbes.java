package framecheck.instrument;

import framecheck.boot.Probes;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/** Reports both sides of each comparison, switch and look-up in a method, so that the fuzzer can solve them. */
final class ComparisonProbes extends MethodVisitor {
  static final String PROBES = "framecheck/boot/Probes";

  /** Methods that compare two objects, or look one up in another. */
  private static final Set<String> COMPARING = Set.of(
      "equals", "equalsIgnoreCase", "contentEquals", "contentEqualsIgnoreCase", "areEqual", "isEqual", "compareTo",
      "compare", "mismatch", "startsWith", "endsWith", "contains", "indexOf", "lastIndexOf", "get", "containsKey",
      "valueOf");

  private final Instrumenter instrumenter;
  /** A switch on a string goes by its hash, and only then by `equals`. So the strings of the method are its labels. */
  private final List<Object> strings = new ArrayList<>();
  private String lastString;

  ComparisonProbes(MethodVisitor next, Instrumenter instrumenter) {
    super(Opcodes.ASM9, next);
    this.instrumenter = instrumenter;
  }

  private void report(String probe, String type) {
    super.visitLdcInsn(instrumenter.sites++);
    super.visitMethodInsn(Opcodes.INVOKESTATIC, PROBES, probe, type, false);
  }

  private void reportSwitch(List<Object> labels, String probe, String type) {
    super.visitInsn(Opcodes.DUP);
    super.visitLdcInsn(Probes.LABELS.size());
    Probes.LABELS.add(labels);
    report(probe, type);
  }

  @Override
  public void visitLdcInsn(Object value) {
    lastString = value instanceof String ? (String) value : null;
    super.visitLdcInsn(value);
  }

  @Override
  public void visitJumpInsn(int opcode, Label target) {
    if (opcode >= Opcodes.IF_ICMPEQ && opcode <= Opcodes.IF_ICMPLE) {
      super.visitInsn(Opcodes.DUP2);
      report("ints", "(III)V");
    }
    super.visitJumpInsn(opcode, target);
  }

  @Override
  public void visitInsn(int opcode) {
    if (opcode == Opcodes.LCMP) report("longs", "(JJI)I");
    else super.visitInsn(opcode);
  }

  @Override
  public void visitLookupSwitchInsn(Label otherwise, int[] keys, Label[] targets) {
    List<Object> labels = new ArrayList<>();
    for (int key : keys) labels.add(key);
    reportSwitch(labels, "switchOnInt", "(III)V");
    super.visitLookupSwitchInsn(otherwise, keys, targets);
  }

  @Override
  public void visitTableSwitchInsn(int least, int most, Label otherwise, Label... targets) {
    List<Object> labels = new ArrayList<>();
    for (int index = 0; index < targets.length; index++) if (targets[index] != otherwise) labels.add(least + index);
    reportSwitch(labels, "switchOnInt", "(III)V");
    super.visitTableSwitchInsn(least, most, otherwise, targets);
  }

  @Override
  public void visitMethodInsn(int opcode, String owner, String name, String type, boolean onInterface) {
    if (name.equals("equals") && lastString != null) strings.add(lastString);
    lastString = null;
    if (owner.equals("java/lang/String") && name.equals("hashCode")) {
      reportSwitch(strings, "switchOnString", "(Ljava/lang/Object;II)V");
    } else if (COMPARING.contains(name) && takesTwoObjects(opcode, type)) {
      super.visitInsn(Opcodes.DUP2);
      report("objects", "(Ljava/lang/Object;Ljava/lang/Object;I)V");
    }
    super.visitMethodInsn(opcode, owner, name, type, onInterface);
  }

  private static boolean takesTwoObjects(int opcode, String type) {
    Type[] arguments = Type.getArgumentTypes(type);
    for (Type argument : arguments) if (argument.getSort() < Type.ARRAY) return false;
    return arguments.length == (opcode == Opcodes.INVOKESTATIC ? 2 : 1);
  }
}
