package framecheck.tapping;

import framecheck.tap.Origins;
import java.lang.instrument.ClassFileTransformer;
import java.security.ProtectionDomain;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/** Has the project's classes, and Netty's decoders, tell the tap how they are made and what they are given. */
public final class Rewriter implements ClassFileTransformer, Opcodes {
  /** The low byte of a class file's major version. */
  private static final int VERSION_AT = 7;
  private static final String HOOK = "(ZLjava/lang/Object;Ljava/lang/Class;Ljava/lang/String;Ljava/lang/String;[Ljava/lang/Object;)V";
  private static final String BOXES = "ZBoolean CCharacter BByte SShort IInteger FFloat JLong DDouble ";

  @Override
  public byte[] transform(ClassLoader loader, String name, Class<?> again, ProtectionDomain domain, byte[] original) {
    if (loader == null || name == null || name.contains("$Mockito")) return null;
    boolean netty = name.startsWith("io/netty/handler/codec/") && (name.endsWith("Decoder") || name.endsWith("Codec") || name.endsWith("Aggregator"));
    if (!netty && !Origins.isOwn(Origins.entryOf(domain))) return null;
    // ASM refuses a version newer than itself, though the instructions are the same.
    byte[] older = original.clone();
    older[VERSION_AT] = (byte) Math.min(original[VERSION_AT], V21);
    ClassReader reader = new ClassReader(older);
    ClassWriter writer = new ClassWriter(reader, ClassWriter.COMPUTE_MAXS);
    reader.accept(new ClassVisitor(ASM9, writer) {
      @Override
      public MethodVisitor visitMethod(int access, String method, String type, String signature, String[] thrown) {
        MethodVisitor next = super.visitMethod(access, method, type, signature, thrown);
        if ((access & (ACC_PRIVATE | ACC_SYNTHETIC)) != 0) return next;
        boolean isStatic = (access & ACC_STATIC) != 0;
        boolean makes = method.equals("<init>") || (isStatic && !netty && type.endsWith(")L" + name + ";") && !type.contains("InputStream;"));
        boolean takes = !makes && (netty ? method.equals("channelRead") : isWatched(access, method, type));
        return makes || takes ? new Hook(next, name, method, type, isStatic, makes) : next;
      }
    }, 0);
    byte[] rewritten = writer.toByteArray();
    rewritten[VERSION_AT] = original[VERSION_AT];
    return rewritten;
  }

  private static boolean isWatched(int access, String method, String type) {
    String params = type.substring(0, type.indexOf(')'));
    if ((access & ACC_STATIC) != 0) return params.contains("InputStream;") && !type.endsWith("V");
    if (params.equals("(")) return Type.getReturnType(type).getSort() >= Type.ARRAY && !method.matches("toString|iterator|clone");
    return method.equals("channelRead") || method.matches("set[A-Z].*") || params.matches(".*(\\[B|/ByteBuf;|/ByteBuffer;).*")
        || (method.equals("decode") && params.contains("/Object;"));
  }

  /** Calls the tap as a method begins, or as one that `makes` an object returns. */
  private static final class Hook extends MethodVisitor {
    private final String owner;
    private final String method;
    private final String type;
    private final boolean isStatic;
    private final boolean makes;
    /** A slot of an argument that is assigned to may no longer hold it. */
    private boolean spoilt;

    Hook(MethodVisitor next, String owner, String method, String type, boolean isStatic, boolean makes) {
      super(ASM9, next);
      this.owner = owner;
      this.method = method;
      this.type = type;
      this.isStatic = isStatic;
      this.makes = makes;
    }

    @Override
    public void visitCode() {
      super.visitCode();
      if (!makes) tell();
    }

    @Override
    public void visitVarInsn(int opcode, int slot) {
      spoilt |= opcode >= ISTORE && slot < (Type.getArgumentsAndReturnSizes(type) >> 2) - (isStatic ? 1 : 0);
      super.visitVarInsn(opcode, slot);
    }

    @Override
    public void visitInsn(int opcode) {
      if (makes && (opcode == RETURN || (opcode == ARETURN && !spoilt))) tell();
      super.visitInsn(opcode);
    }

    private void tell() {
      if (!isStatic) mv.visitVarInsn(ALOAD, 0);
      else mv.visitInsn(makes ? DUP : ACONST_NULL);
      mv.visitInsn(makes ? ICONST_1 : ICONST_0);
      mv.visitInsn(SWAP);
      mv.visitLdcInsn(Type.getObjectType(owner));
      mv.visitLdcInsn(method);
      mv.visitLdcInsn(type);
      Type[] params = Type.getArgumentTypes(type);
      mv.visitIntInsn(SIPUSH, params.length);
      mv.visitTypeInsn(ANEWARRAY, "java/lang/Object");
      for (int index = 0, slot = isStatic ? 0 : 1; index < params.length; slot += params[index++].getSize()) {
        mv.visitInsn(DUP);
        mv.visitIntInsn(SIPUSH, index);
        mv.visitVarInsn(params[index].getOpcode(ILOAD), slot);
        if (params[index].getSort() < Type.ARRAY) box(params[index].getDescriptor());
        mv.visitInsn(AASTORE);
      }
      mv.visitMethodInsn(INVOKESTATIC, "framecheck/tap/Tap", "saw", HOOK, false);
    }

    private void box(String primitive) {
      int start = (" " + BOXES).indexOf(" " + primitive) + 1;
      String box = "java/lang/" + BOXES.substring(start, BOXES.indexOf(' ', start));
      mv.visitMethodInsn(INVOKESTATIC, box, "valueOf", "(" + primitive + ")L" + box + ";", false);
    }
  }
}
