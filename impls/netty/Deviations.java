import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.PooledByteBufAllocator;
import io.netty.buffer.Unpooled;
import io.netty.buffer.UnpooledByteBufAllocator;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.DelimiterBasedFrameDecoder;
import io.netty.handler.codec.LineBasedFrameDecoder;
import io.netty.handler.codec.base64.Base64Decoder;
import io.netty.handler.codec.base64.Base64Encoder;
import io.netty.handler.codec.compression.Bzip2Decoder;
import io.netty.handler.codec.compression.Bzip2Encoder;
import io.netty.handler.codec.json.JsonObjectDecoder;
import io.netty.handler.codec.protobuf.ProtobufVarint32FrameDecoder;
import io.netty.handler.codec.xml.XmlFrameDecoder;
import io.netty.util.Version;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/**
 * Shows each of Netty's deviations with Netty alone. In an input, | is a cut and ^ is the reader index. In a result, a
 * frame is in parentheses, an exception goes by its name, and $ is the close.
 */
public class Deviations {
  private static final int NO_LIMIT = Integer.MAX_VALUE;
  private static final boolean FOUR_ONE = Version.identify().get("netty-buffer").artifactVersion().startsWith("4.1.");
  private static final List<String> failures = new ArrayList<>();

  private static void table() {
    // The handler, its input, the right result, and Netty's.
    decodes(new LineBasedFrameDecoder(1), "a\r|\n", "(a) $", "TooLongFrame $");
    decodes(new LineBasedFrameDecoder(1, true, true), "a\r|\n", "(a) $", "TooLongFrame $");

    decodes(delimited(NO_LIMIT, false, "XY", "X"), "X|YX", "() () $", "() (Y) $");
    decodes(delimited(NO_LIMIT, false, "XYZ", "Y"), "XY|Z", "() $", "(X) $");
    decodes(delimited(NO_LIMIT, false, "\r\n", "\r", "\n"), "\r|\n", "() $", "() () $");

    decodes(delimited(1, false, "\r\n", "\n"), "a\r|\n", "(a) $", "TooLongFrame $");

    decodes(new ProtobufVarint32FrameDecoder(), "\200\200\200\200\020", "CorruptedFrame $", "() $");

    decodes(new XmlFrameDecoder(4), "<a/><a/>", "(<a/>) (<a/>) $", "TooLongFrame $");
    decodes(new XmlFrameDecoder(1), "  ", "$", "TooLongFrame $");
    decodes(new XmlFrameDecoder(4), "x^<a/>", "(<a/>) $", "TooLongFrame $");
    decodes(new XmlFrameDecoder(1), "aa", "CorruptedFrame $", "TooLongFrame $");
    decodes(xml(), "<?x?>|<a/>", "(<?x?><a/>) $", "(<?x?>) (<a/>) $");
    decodes(xml(), "<!---->|<a/>", "(<!----><a/>) $", "(<!---->) (<a/>) $");
    decodes(xml(), "<?a?><", "$", "(<?a?>) $");
    decodes(xml(), "<a>/>", "$", "(<a>/>) $");
    decodes(xml(), "<a-->", "$", "(<a-->) $");
    decodes(xml(), "<a a='/>", "$", "(<a a='/>) $");
    decodes(xml(), "<\303\251>", "$", "(<\303\251>) $");
    String doctype = "<!DOCTYPE a[<!ENTITY e \"/>\"><!---->]>";
    decodes(xml(), doctype + "<a", "$", "(" + doctype + ") $");
    decodes(xml(), "x|<a/>", "CorruptedFrame $", "CorruptedFrame (<a/>) $");

    decodes(new JsonObjectDecoder(2), "{}{}", "({}) ({}) $", "TooLongFrame $");
    decodes(new JsonObjectDecoder(2), "\t{}", "({}) $", "TooLongFrame $");
    decodes(new JsonObjectDecoder(1), "  ", "$", "TooLongFrame $");
    decodes(new JsonObjectDecoder(1), "aa", "CorruptedFrame $", "TooLongFrame $");
    decodes(new JsonObjectDecoder(true), "[]", "$", "() $");
    decodes(new JsonObjectDecoder(), "x^{}", "({}) $", "CorruptedFrame $");
    decodes(new JsonObjectDecoder(2), "x^{}", "({}) $", "TooLongFrame $");

    decodes(new Base64Decoder(), "Y|WJj", "(abc) $", FOUR_ONE ? "() () $" : "IllegalArgument (X\230) $");
    decodes(new Base64Decoder(), "Ym|Fh", "(baa) $", FOUR_ONE ? "() () $" : "(b) (\026) $");
    if (FOUR_ONE) decodes(new Base64Decoder(), "YWF|h", "(aaa) $", "() () $");
    else decodes(new Base64Decoder(), "Y|Q", "(a) $", "IllegalArgument IllegalArgument $");
    encodes(new Base64Encoder(), "a|a", "YWE=", "YQ==YQ==");
    String triples = "aaa".repeat(10);
    encodes(new Base64Encoder(true), triples + "|" + triples, "YWFh".repeat(19) + "\nYWFh", "YWFh".repeat(20));

    // The length of a run overflows 32 bits. The bzip2 tool refuses this block.
    String overflow = hex("425a6831314159265359e993fdcd0000000100300020002100810000000000000002b1772453");
    decodes(new Bzip2Decoder(), overflow, "Decompression $", "(ab) $");
    closesUnused(new Bzip2Encoder(), "closed, released", "NullPointer, leaked");

    gives("hexDump past the end", () -> ByteBufUtil.hexDump(bytes("a"), Integer.MAX_VALUE, 1), "IndexOutOfBounds", "\0\0");
    gives("setCharSequence on a read-only view", Deviations::overwrittenText, "ReadOnlyBuffer", "xbc");
  }

  private static ChannelHandler delimited(int maxLength, boolean failFast, String... delimiters) {
    ByteBuf[] buffers = Arrays.stream(delimiters).map(Deviations::bytes).toArray(ByteBuf[]::new);
    return new DelimiterBasedFrameDecoder(maxLength, true, failFast, buffers);
  }

  private static ChannelHandler xml() {
    return new XmlFrameDecoder(NO_LIMIT);
  }

  private static ByteBuf bytes(String latin1) {
    return Unpooled.wrappedBuffer(latin1.getBytes(ISO_8859_1));
  }

  private static String hex(String digits) {
    return new String(HexFormat.of().parseHex(digits), ISO_8859_1);
  }

  private static String text(Object message) {
    ByteBuf buffer = (ByteBuf) message;
    String text = buffer.toString(ISO_8859_1);
    buffer.release();
    return text;
  }

  private static String name(Throwable thrown) {
    while (thrown.getCause() != null) thrown = thrown.getCause();
    return thrown.getClass().getSimpleName().replace("Exception", "");
  }

  private static void decodes(ChannelHandler decoder, String input, String right, String known) {
    List<String> events = new ArrayList<>();
    EmbeddedChannel channel = new EmbeddedChannel(decoder, new ChannelInboundHandlerAdapter() {
      @Override
      public void channelRead(ChannelHandlerContext context, Object message) {
        events.add("(" + text(message) + ")");
      }

      @Override
      public void exceptionCaught(ChannelHandlerContext context, Throwable thrown) {
        events.add(name(thrown));
      }
    });
    for (String chunk : input.split("\\|"))
      channel.writeInbound(bytes(chunk.replace("^", "")).skipBytes(Math.max(0, chunk.indexOf('^'))));
    events.add("$");
    channel.finish();
    confirm(decoder.getClass().getSimpleName() + " on " + input, String.join(" ", events), right, known);
  }

  private static void encodes(ChannelHandler encoder, String input, String right, String known) {
    EmbeddedChannel channel = new EmbeddedChannel(encoder);
    for (String message : input.split("\\|")) channel.writeOutbound(bytes(message));
    channel.finish();
    String output = channel.outboundMessages().stream().map(Deviations::text).collect(Collectors.joining());
    confirm(encoder.getClass().getSimpleName() + " on " + input, output, right, known);
  }

  private static void closesUnused(ChannelHandler encoder, String right, String known) {
    UnpooledByteBufAllocator allocator = new UnpooledByteBufAllocator(false);
    EmbeddedChannel channel = new EmbeddedChannel(encoder);
    channel.config().setAllocator(allocator);
    Throwable thrown = channel.close().cause();
    channel.releaseOutbound();
    String memory = allocator.metric().usedHeapMemory() == 0 ? "released" : "leaked";
    String actual = (thrown == null ? "closed" : name(thrown)) + ", " + memory;
    confirm(encoder.getClass().getSimpleName() + " closed unused", actual, right, known);
  }

  private static String overwrittenText() {
    ByteBuf buffer = PooledByteBufAllocator.DEFAULT.directBuffer().writeBytes(bytes("abc"));
    buffer.asReadOnly().setCharSequence(0, "x", UTF_8);
    return text(buffer);
  }

  private static void gives(String what, Supplier<String> call, String right, String known) {
    try {
      confirm(what, call.get(), right, known);
    } catch (RuntimeException thrown) {
      confirm(what, name(thrown), right, known);
    }
  }

  private static void confirm(String what, String actual, String right, String known) {
    if (actual.equals(right)) failures.add(what + " is now right");
    else if (!actual.equals(known)) failures.add(what + " gives " + actual + " and not " + known);
  }

  public static void main(String[] args) {
    table();
    failures.forEach(System.err::println);
    System.exit(failures.isEmpty() ? 0 : 1);
  }
}
