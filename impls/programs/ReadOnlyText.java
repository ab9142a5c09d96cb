// java -cp CLASSPATH ReadOnlyText.java
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.nio.charset.StandardCharsets;

/** Exits with 0 as long as the fault is there. */
public class ReadOnlyText {
  public static void main(String[] args) {
    ByteBuf buffer = Unpooled.directBuffer(8).writeBytes(new byte[] {'a', 'b', 'c'});
    buffer.asReadOnly().setCharSequence(0, "X", StandardCharsets.UTF_8);
    String content = buffer.toString(StandardCharsets.UTF_8);
    System.out.println("A write to a read-only view was not refused. The buffer held abc, and holds " + content);
    System.exit(content.equals("Xbc") ? 0 : 1);
  }
}
