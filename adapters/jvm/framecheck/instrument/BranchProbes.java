package framecheck.instrument;

import framecheck.boot.ClassCode;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/**
 * Counts each block of a method: its start, each target of a jump, and what follows a conditional one. A probe has no
 * jump of its own, so the method's stack frames stay right.
 */
final class BranchProbes extends MethodVisitor {
  private final ClassCode code;
  private final int firstBranch;
  private final String method;
  private final String type;
  /** The first block stands for the whole method. */
  private ClassCode.Branch entry;
  private ClassCode.Branch current;
  private boolean startsBlock = true;
  private int blocks;
  private int line = 1;

  BranchProbes(MethodVisitor next, ClassCode code, int firstBranch, String method, String type) {
    super(Opcodes.ASM9, next);
    this.code = code;
    this.firstBranch = firstBranch;
    this.method = method;
    this.type = type;
  }

  private void probe() {
    if (!startsBlock) return;
    startsBlock = false;
    current = new ClassCode.Branch();
    current.line = line;
    current.endLine = line;
    current.method = method;
    current.key = code.name + "." + method + Integer.toHexString(type.hashCode()) + "." + blocks++;
    if (entry == null) entry = current;
    super.visitLdcInsn(firstBranch + code.branches.size());
    super.visitMethodInsn(Opcodes.INVOKESTATIC, ComparisonProbes.PROBES, "hit", "(I)V", false);
    code.branches.add(current);
  }

  @Override
  public void visitLineNumber(int number, Label start) {
    line = number;
    if (!startsBlock) current.endLine = Math.max(current.endLine, number);
    if (entry != null) entry.endLine = Math.max(entry.endLine, number);
    super.visitLineNumber(number, start);
  }

  /** Every target of a jump has a frame. */
  @Override
  public void visitFrame(int kind, int locals, Object[] localTypes, int stack, Object[] stackTypes) {
    super.visitFrame(kind, locals, localTypes, stack, stackTypes);
    startsBlock = true;
  }

  @Override
  public void visitJumpInsn(int opcode, Label target) {
    probe();
    super.visitJumpInsn(opcode, target);
    startsBlock = opcode != Opcodes.GOTO;
  }

  /** Frames name an object that is not yet made by the place of its NEW, so nothing may come before that. */
  @Override
  public void visitTypeInsn(int opcode, String name) {
    if (opcode != Opcodes.NEW) probe();
    super.visitTypeInsn(opcode, name);
    probe();
  }

  @Override
  public void visitInsn(int opcode) {
    probe();
    super.visitInsn(opcode);
  }

  @Override
  public void visitIntInsn(int opcode, int operand) {
    probe();
    super.visitIntInsn(opcode, operand);
  }

  @Override
  public void visitVarInsn(int opcode, int variable) {
    probe();
    super.visitVarInsn(opcode, variable);
  }

  @Override
  public void visitFieldInsn(int opcode, String owner, String name, String descriptor) {
    probe();
    super.visitFieldInsn(opcode, owner, name, descriptor);
  }

  @Override
  public void visitMethodInsn(int opcode, String owner, String name, String descriptor, boolean onInterface) {
    probe();
    super.visitMethodInsn(opcode, owner, name, descriptor, onInterface);
  }

  @Override
  public void visitInvokeDynamicInsn(String name, String descriptor, Handle bootstrap, Object... arguments) {
    probe();
    super.visitInvokeDynamicInsn(name, descriptor, bootstrap, arguments);
  }

  @Override
  public void visitLdcInsn(Object value) {
    probe();
    super.visitLdcInsn(value);
  }

  @Override
  public void visitIincInsn(int variable, int increment) {
    probe();
    super.visitIincInsn(variable, increment);
  }

  @Override
  public void visitMaxs(int stack, int locals) {
    // The most that a probe of either sort puts on the stack.
    super.visitMaxs(stack + 3, locals);
  }
}
