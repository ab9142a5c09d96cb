// java -cp CLASSPATH SliceOfSlice.java
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.PooledByteBufAllocator;
import io.netty.util.ResourceLeakDetector;

/** Exits with 0 as long as the fault is there. */
public class SliceOfSlice {
  public static void main(String[] args) {
    // It would wrap a random sample of the pooled buffers.
    ResourceLeakDetector.setLevel(ResourceLeakDetector.Level.DISABLED);
    ByteBuf oneByte = PooledByteBufAllocator.DEFAULT.directBuffer(2).writeShort(0x6162).retainedSlice(0, 2).slice(0, 1);
    // This should throw IndexOutOfBoundsException.
    System.out.println("A slice of 1 byte gave " + ByteBufUtil.hexDump(oneByte.retainedSlice(0, 2)));
  }
}
