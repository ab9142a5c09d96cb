package planted;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.ByteToMessageDecoder;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.zip.CRC32;

/** Frames of a type, a length and a payload. Each subclass crashes on one sort of frame, which no sample shows. */
public class Planted extends ByteToMessageDecoder {
  @Override
  protected void decode(ChannelHandlerContext context, ByteBuf in, List<Object> out) {
    if (in.readableBytes() < 2 || in.readableBytes() < 2 + in.getUnsignedByte(in.readerIndex() + 1)) return;
    int type = in.readUnsignedByte();
    ByteBuf payload = in.readSlice(in.readUnsignedByte());
    if (trips(type, payload)) throw new IndexOutOfBoundsException("planted");
    out.add(ByteBufUtil.getBytes(payload));
  }

  boolean trips(int type, ByteBuf payload) {
    return false;
  }

  static String text(ByteBuf payload) {
    return payload.toString(StandardCharsets.ISO_8859_1);
  }

  public static final class Keyword extends Planted {
    @Override
    boolean trips(int type, ByteBuf payload) {
      return text(payload).equals("SHUTDOWN");
    }
  }

  public static final class StringSwitch extends Planted {
    @Override
    boolean trips(int type, ByteBuf payload) {
      switch (text(payload)) {
        case "subscribe":
        case "publish":
          return false;
        case "unsubscribe":
          return type == 0x5a;
        default:
          return false;
      }
    }
  }

  public static final class MagicLong extends Planted {
    @Override
    boolean trips(int type, ByteBuf payload) {
      return payload.readableBytes() >= 8 && payload.getLong(0) == 0x1badb002cafed00dL;
    }
  }

  public static final class MagicLittleEndian extends Planted {
    @Override
    boolean trips(int type, ByteBuf payload) {
      return type == 7 && payload.readableBytes() >= 6 && payload.getIntLE(2) == 0x04034b50;
    }
  }

  public static final class NestedBytes extends Planted {
    @Override
    boolean trips(int type, ByteBuf payload) {
      return payload.readableBytes() == 6 && payload.getByte(0) == 0x11 && payload.getByte(1) == 0x7e
          && payload.getByte(2) == 0x33 && payload.getByte(3) == 0x05 && payload.getByte(4) == 0x61
          && payload.getByte(5) == 0x2c;
    }
  }

  public static final class Handshake extends Planted {
    private int stage;

    @Override
    boolean trips(int type, ByteBuf payload) {
      if (stage == 0 && text(payload).equals("HELO")) stage = 1;
      else if (stage == 1 && text(payload).equals("AUTH")) stage = 2;
      else if (stage == 2 && text(payload).equals("QUIT")) return true;
      return false;
    }
  }

  public static final class BehindChecksum extends Planted {
    @Override
    boolean trips(int type, ByteBuf payload) {
      int body = payload.readableBytes() - 4;
      if (type != 9 || body < 1) return false;
      CRC32 crc = new CRC32();
      crc.update(ByteBufUtil.getBytes(payload, 0, body));
      return payload.getInt(body) == (int) crc.getValue() && payload.getByte(0) == 0x42;
    }
  }
}
