package framecheck;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOutboundHandlerAdapter;
import io.netty.channel.ChannelPromise;
import io.netty.channel.SimpleChannelInboundHandler;

import io.netty.handler.codec.http.DefaultHttpContent;
import io.netty.handler.codec.http.DefaultHttpRequest;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpRequestDecoder;
import io.netty.handler.codec.http.HttpRequestEncoder;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.util.ReferenceCountUtil;
import java.nio.charset.StandardCharsets;

/** Takes Netty's HTTP codecs past the head of a request, so that a case is only its body. */
final class ChunkedBody {
  private static final byte[] HEAD =
      "POST / HTTP/1.1\r\nHost: localhost\r\nTransfer-Encoding: chunked\r\n\r\n".getBytes(StandardCharsets.US_ASCII);

  static ChannelHandler decoder() {
    return pipelineOf(new ChannelInboundHandlerAdapter() {
      @Override
      public void channelActive(ChannelHandlerContext context) {
        context.fireChannelRead(Unpooled.wrappedBuffer(HEAD));
      }
    }, new HttpRequestDecoder(), new SimpleChannelInboundHandler<HttpObject>(HttpObject.class) {
      private boolean ended;

      @Override
      protected void channelRead0(ChannelHandlerContext context, HttpObject part) {
        // What follows the body belongs to the next request.
        if (ended) return;
        ended = part instanceof LastHttpContent;
        if (part instanceof HttpContent data && data.content().isReadable())
          context.fireChannelRead(data.content().retain());
        if (part.decoderResult().isFailure()) context.fireExceptionCaught(part.decoderResult().cause());
      }
    });
  }

  static ChannelHandler encoder() {
    return pipelineOf(new ChannelOutboundHandlerAdapter() {
      private boolean pastHead;

      @Override
      public void write(ChannelHandlerContext context, Object bytes, ChannelPromise promise) {
        if (pastHead) context.write(bytes, promise);
        else ReferenceCountUtil.release(bytes);
        pastHead = true;
      }
    }, new HttpRequestEncoder(), new ChannelDuplexHandler() {
      @Override
      public void channelActive(ChannelHandlerContext context) {
        HttpRequest head = new DefaultHttpRequest(HttpVersion.HTTP_1_1, HttpMethod.POST, "/");
        head.headers().set("Transfer-Encoding", "chunked");
        context.write(head);
      }

      @Override
      public void write(ChannelHandlerContext context, Object message, ChannelPromise promise) {
        context.write(new DefaultHttpContent((ByteBuf) message), promise);
      }

      @Override
      public void close(ChannelHandlerContext context, ChannelPromise promise) {
        context.writeAndFlush(LastHttpContent.EMPTY_LAST_CONTENT);
        context.close(promise);
      }
    });
  }

  private static ChannelHandler pipelineOf(ChannelHandler... handlers) {
    return new ChannelInitializer<Channel>() {
      @Override
      protected void initChannel(Channel channel) {
        channel.pipeline().addLast(handlers);
      }
    };
  }
}
