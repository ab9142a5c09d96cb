// java -cp CLASSPATH HexDumpOverflow.java
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;

/** Exits with 0 as long as the fault is there. */
public class HexDumpOverflow {
  public static void main(String[] args) {
    String dump = ByteBufUtil.hexDump(Unpooled.wrappedBuffer(new byte[1]), Integer.MAX_VALUE, 1);
    System.out.println("A range far past the buffer was not refused. Its dump is " + dump.replace("\0", "\\0"));
    System.exit(dump.equals("\0\0") ? 0 : 1);
  }
}
