package wire;

import java.io.IOException;
import java.io.InputStream;

public class FrameReader {
  private final InputStream in;

  public FrameReader(InputStream in) {
    this.in = in;
  }

  public byte[] next() throws IOException {
    int length = in.read();
    return length < 0 ? null : in.readNBytes(length);
  }
}
