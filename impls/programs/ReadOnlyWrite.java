// java -cp CLASSPATH ReadOnlyWrite.java
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.nio.ReadOnlyBufferException;

/** Exits with 0 as long as the fault is there. */
public class ReadOnlyWrite {
  public static void main(String[] args) {
    ByteBuf readOnly = Unpooled.buffer(1, 1).asReadOnly();
    try {
      readOnly.writeByte(0);
    } catch (ReadOnlyBufferException refused) {
      System.out.println("The write was refused. Readable bytes, which should be 0: " + readOnly.readableBytes());
    }
    System.exit(readOnly.readableBytes() == 1 ? 0 : 1);
  }
}
