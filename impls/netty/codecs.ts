// Netty's handlers for each format, as a user would write them for the `jvm` adapter.
import type { Jvm, JvmSubject, ProcessSubject } from 'framecheck';
import { classPathFor, commandFor } from './build.ts';

type Codec = Pick<JvmSubject, 'format' | 'varies' | 'traits'> & Pick<Jvm, 'decoder' | 'encoder' | 'whole'>;

const CODEC = 'io.netty.handler.codec';
const LIMIT = 'options.number("maxLength", Integer.MAX_VALUE)';
const STRIP = 'options.flag("stripDelimiter"), options.flag("failFast")';
const ORDER = 'options.is("byteOrder", "little") ? java.nio.ByteOrder.LITTLE_ENDIAN : java.nio.ByteOrder.BIG_ENDIAN';
const LZ4 = 'net.jpountz.lz4.LZ4Factory.fastestInstance()';
const CRC = 'options.is("checksum", "crc32")';

/** Its decoder skips a frame that is too long, and goes on with the next. */
const RESUMES = { afterError: 'resume' };

const DIALECT = `${CODEC}.base64.Base64Dialect.valueOf(options.is("dialect", "url-safe") ? "URL_SAFE" : "STANDARD")`;
/** Netty documents that its Base64 handlers need a framer, so each gets a whole text. */
const base64: Codec = {
  format: 'base64',
  whole: true,
  varies: ['dialect', 'breakLines'],
  decoder: `new ${CODEC}.base64.Base64Decoder(${DIALECT})`,
  encoder: `new ${CODEC}.base64.Base64Encoder(!options.is("breakLines", false), ${DIALECT})`,
};

const lz4Encoder = (high: boolean): string => `!${CRC} && !options.has("blockSize")
  ? new ${CODEC}.compression.Lz4FrameEncoder(${high})
  : new ${CODEC}.compression.Lz4FrameEncoder(${LZ4}, ${high}, options.number("blockSize", 1 << 16), ${CRC}
    ? new java.util.zip.CRC32()
    : net.jpountz.xxhash.XXHashFactory.fastestJavaInstance().newStreamingHash32(0x9747b28c).asChecksum())`;

const WS = `${CODEC}.http.websocketx`;
const BYTES = 'io.netty.buffer.ByteBuf';
const CONTEXT = 'io.netty.channel.ChannelHandlerContext';
/** The handlers that a handshake installs, with the aggregator. A message is its opcode and then its payload. */
const websocket: Codec = {
  format: 'websocket',
  varies: ['masked', 'maxLength'],
  decoder: [
    `new ${WS}.WebSocket13FrameDecoder(${WS}.WebSocketDecoderConfig.newBuilder()
      .expectMaskedFrames(options.flag("masked")).maxFramePayloadLength(${LIMIT}).closeOnProtocolViolation(false).build())`,
    `new ${WS}.Utf8FrameValidator(false)`,
    `new ${WS}.WebSocketFrameAggregator(${LIMIT})`,
    `new MessageToMessageDecoder<${WS}.WebSocketFrame>() {
      protected void decode(${CONTEXT} context, ${WS}.WebSocketFrame frame, java.util.List<Object> out) {
        int opcode = frame instanceof ${WS}.TextWebSocketFrame ? 1
          : frame instanceof ${WS}.BinaryWebSocketFrame ? 2
          : frame instanceof ${WS}.CloseWebSocketFrame ? 8
          : frame instanceof ${WS}.PingWebSocketFrame ? 9
          : frame instanceof ${WS}.PongWebSocketFrame ? 10 : 0;
        out.add(context.alloc().buffer().writeByte(opcode).writeBytes(frame.content()));
      }
      public void exceptionCaught(${CONTEXT} context, Throwable cause) {
        boolean tooLong = cause instanceof ${WS}.CorruptedWebSocketFrameException
          && ((${WS}.CorruptedWebSocketFrameException) cause).closeStatus().code() == 1009;
        context.fireExceptionCaught(tooLong ? new TooLongFrameException(cause.getMessage()) : cause);
      }
    }`,
  ],
  encoder: [
    `new ${WS}.WebSocket13FrameEncoder(options.flag("masked"))`,
    `new MessageToMessageEncoder<${BYTES}>() {
      protected void encode(${CONTEXT} context, ${BYTES} message, java.util.List<Object> out) {
        int opcode = message.isReadable() ? message.readByte() : 2;
        ${BYTES} data = message.retainedSlice();
        out.add(opcode == 1 ? new ${WS}.TextWebSocketFrame(data)
          : opcode == 8 ? new ${WS}.CloseWebSocketFrame(true, 0, data)
          : opcode == 9 ? new ${WS}.PingWebSocketFrame(data)
          : opcode == 10 ? new ${WS}.PongWebSocketFrame(data) : new ${WS}.BinaryWebSocketFrame(data));
      }
    }`,
  ],
};

const HTTP = `${CODEC}.http`;
/** Its decoder is no handler, so one offers it each chunk. A part is its name, its file name and its content. */
const multipart: Codec = {
  format: 'multipart',
  varies: ['boundary'],
  decoder: `new io.netty.channel.ChannelInboundHandlerAdapter() {
      ${HTTP}.multipart.HttpPostMultipartRequestDecoder form;
      public void handlerAdded(${CONTEXT} context) {
        ${HTTP}.HttpRequest request = new ${HTTP}.DefaultHttpRequest(${HTTP}.HttpVersion.HTTP_1_1, ${HTTP}.HttpMethod.POST, "/");
        request.headers().set("Content-Type", "multipart/form-data; boundary=\\"" + options.text("boundary") + "\\"");
        form = new ${HTTP}.multipart.HttpPostMultipartRequestDecoder(
          new ${HTTP}.multipart.DefaultHttpDataFactory(false), request, io.netty.util.CharsetUtil.UTF_8, -1, -1);
      }
      public void channelRead(${CONTEXT} context, Object chunk) {
        try {
          form.offer(new ${HTTP}.DefaultHttpContent((${BYTES}) chunk));
        } finally {
          io.netty.util.ReferenceCountUtil.release(chunk);
        }
      }
      public void channelInactive(${CONTEXT} context) throws Exception {
        try {
          form.offer(${HTTP}.LastHttpContent.EMPTY_LAST_CONTENT);
          for (${HTTP}.multipart.InterfaceHttpData part : form.getBodyHttpDatas()) {
            String filename = part instanceof ${HTTP}.multipart.FileUpload ? ((${HTTP}.multipart.FileUpload) part).getFilename() : "";
            byte[] names = (part.getName() + "\\n" + filename + "\\n").getBytes("UTF-8");
            context.fireChannelRead(context.alloc().buffer().writeBytes(names).writeBytes(((${HTTP}.multipart.HttpData) part).get()));
          }
        } finally {
          form.destroy();
        }
      }
    }`,
};

const REDIS = `${CODEC}.redis`;
const resp: Codec = {
  format: 'resp',
  decoder: [
    `new ${REDIS}.RedisDecoder()`,
    `new ${REDIS}.RedisBulkStringAggregator()`,
    `new ${REDIS}.RedisArrayAggregator()`,
    `new MessageToMessageDecoder<Object>() {
      protected void decode(${CONTEXT} context, Object message, java.util.List<Object> out) {
        out.add(tagged(message));
      }
      Object tagged(Object message) {
        if (message instanceof ${REDIS}.IntegerRedisMessage)
          return java.util.List.of("number", ((${REDIS}.IntegerRedisMessage) message).value());
        if (message instanceof ${REDIS}.AbstractStringRedisMessage)
          return java.util.List.of(message instanceof ${REDIS}.ErrorRedisMessage ? "error" : "string",
            ((${REDIS}.AbstractStringRedisMessage) message).content());
        if (message instanceof ${REDIS}.FullBulkStringRedisMessage) {
          var bulk = (${REDIS}.FullBulkStringRedisMessage) message;
          return bulk.isNull() ? java.util.List.of("null") : java.util.List.of("string", io.netty.buffer.ByteBufUtil.getBytes(bulk.content()));
        }
        var array = (${REDIS}.ArrayRedisMessage) message;
        var list = new java.util.ArrayList<Object>(java.util.List.of(array.isNull() ? "null" : "list"));
        for (Object child : array.children()) list.add(tagged(child));
        return list;
      }
    }`,
  ],
  encoder: [
    `new ${REDIS}.RedisEncoder()`,
    `new MessageToMessageEncoder<${BYTES}>() {
      protected void encode(${CONTEXT} context, ${BYTES} word, java.util.List<Object> out) {
        out.add(new ${REDIS}.ArrayRedisMessage(java.util.List.of(new ${REDIS}.FullBulkStringRedisMessage(word.retain()))));
      }
    }`,
  ],
};

const MQTT = `${CODEC}.mqtt`;
/** Netty keeps the level in an attribute of the channel, where a CONNECT in either direction puts it. */
const MQTT_LEVEL = `new io.netty.channel.ChannelInboundHandlerAdapter() {
      public void handlerAdded(${CONTEXT} context) {
        context.channel().attr(io.netty.util.AttributeKey.valueOf("NETTY_CODEC_MQTT_VERSION"))
          .set(options.number("level") == 5 ? ${MQTT}.MqttVersion.MQTT_5 : ${MQTT}.MqttVersion.MQTT_3_1_1);
      }
    }`;
const mqtt: Codec = {
  format: 'mqtt',
  varies: ['level', 'maxLength'],
  decoder: [
    MQTT_LEVEL,
    `new ${MQTT}.MqttDecoder(${LIMIT})`,
    `new MessageToMessageDecoder<${MQTT}.MqttMessage>() {
      protected void decode(${CONTEXT} context, ${MQTT}.MqttMessage message, java.util.List<Object> out) {
        Throwable cause = message.decoderResult().cause();
        if (cause != null) throw cause instanceof DecoderException ? (DecoderException) cause : new DecoderException(cause.toString());
        var header = message.fixedHeader();
        String name = header.messageType().name().toLowerCase(java.util.Locale.ROOT);
        if (message instanceof ${MQTT}.MqttPublishMessage) {
          var publish = (${MQTT}.MqttPublishMessage) message;
          int flags = (header.isDup() ? 8 : 0) + 2 * header.qosLevel().value() + (header.isRetain() ? 1 : 0);
          out.add(java.util.List.of(name, flags, Math.max(0, publish.variableHeader().packetId()),
            publish.variableHeader().topicName(), io.netty.buffer.ByteBufUtil.getBytes(publish.payload())));
        } else if (message.variableHeader() instanceof ${MQTT}.MqttMessageIdVariableHeader) {
          out.add(java.util.List.of(name, ((${MQTT}.MqttMessageIdVariableHeader) message.variableHeader()).messageId()));
        } else {
          out.add(java.util.List.of(name));
        }
      }
    }`,
  ],
  encoder: [
    MQTT_LEVEL,
    `${MQTT}.MqttEncoder.INSTANCE`,
    `new MessageToMessageEncoder<${BYTES}>() {
      protected void encode(${CONTEXT} context, ${BYTES} payload, java.util.List<Object> out) {
        var header = new ${MQTT}.MqttFixedHeader(${MQTT}.MqttMessageType.PUBLISH, false, ${MQTT}.MqttQoS.AT_MOST_ONCE, false, 0);
        out.add(new ${MQTT}.MqttPublishMessage(header, new ${MQTT}.MqttPublishVariableHeader("a", 0), payload.retain()));
      }
    }`,
  ],
};

const CODECS: Record<string, Codec> = {
  line: {
    format: 'line',
    varies: ['maxLength', 'stripDelimiter', 'failFast'],
    traits: RESUMES,
    decoder: `new LineBasedFrameDecoder(${LIMIT}, ${STRIP})`,
    encoder: [
      `new ${CODEC}.string.LineEncoder(${CODEC}.string.LineSeparator.UNIX, java.nio.charset.StandardCharsets.ISO_8859_1)`,
      'new framecheck.Latin1()',
    ],
  },
  delimiter: {
    format: 'delimiter',
    varies: ['delimiters', 'maxLength', 'stripDelimiter', 'failFast'],
    traits: RESUMES,
    decoder: `new DelimiterBasedFrameDecoder(${LIMIT}, ${STRIP}, options.buffers("delimiters"))`,
  },
  'fixed-length': {
    format: 'fixed-length',
    varies: ['frameLength'],
    decoder: 'new FixedLengthFrameDecoder(options.number("frameLength"))',
  },
  'length-field': {
    format: 'length-field',
    varies: [
      'lengthFieldLength',
      'lengthFieldOffset',
      'lengthAdjustment',
      'initialBytesToStrip',
      'byteOrder',
      'maxLength',
      'failFast',
      'lengthIncludesLengthFieldLength',
    ],
    traits: RESUMES,
    decoder: `new LengthFieldBasedFrameDecoder(${ORDER}, ${LIMIT},
      options.number("lengthFieldOffset"), options.number("lengthFieldLength"), options.number("lengthAdjustment"),
      options.number("initialBytesToStrip"), options.flag("failFast"))`,
    encoder: `new LengthFieldPrepender(${ORDER}, options.number("lengthFieldLength"), options.number("lengthAdjustment"),
      options.flag("lengthIncludesLengthFieldLength"))`,
  },
  varint: {
    format: 'varint',
    varies: ['maxLength'],
    traits: RESUMES,
    decoder: `options.has("maxLength")
      ? new ${CODEC}.protobuf.ProtobufVarint32FrameDecoder(${LIMIT})
      : new ${CODEC}.protobuf.ProtobufVarint32FrameDecoder()`,
    encoder: `new ${CODEC}.protobuf.ProtobufVarint32LengthFieldPrepender()`,
  },
  xml: { format: 'xml', varies: ['maxLength'], decoder: `new ${CODEC}.xml.XmlFrameDecoder(${LIMIT})` },
  json: {
    format: 'json',
    varies: ['maxLength', 'streamArrayElements'],
    decoder: `options.has("maxLength")
      ? new ${CODEC}.json.JsonObjectDecoder(${LIMIT}, options.flag("streamArrayElements"))
      : new ${CODEC}.json.JsonObjectDecoder(options.flag("streamArrayElements"))`,
  },
  'http-chunked': {
    format: 'http-chunked',
    decoder: 'framecheck.ChunkedBody.decoder()',
    encoder: 'framecheck.ChunkedBody.encoder()',
  },
  multipart,
  websocket,
  resp,
  mqtt,
  'base64-whole': base64,
  'lz4-java': {
    format: 'lz4-java',
    varies: ['blockSize', 'checksum', 'validateChecksums'],
    decoder: `options.flag("validateChecksums") && ${CRC}
      ? new ${CODEC}.compression.Lz4FrameDecoder(${LZ4}, new java.util.zip.CRC32())
      : new ${CODEC}.compression.Lz4FrameDecoder(options.flag("validateChecksums"))`,
    encoder: lz4Encoder(false),
  },
  'lz4-java-high': { format: 'lz4-java', varies: ['blockSize', 'checksum'], encoder: lz4Encoder(true) },
  bzip2: {
    format: 'bzip2',
    varies: ['blockSizeMultiplier'],
    decoder: `new ${CODEC}.compression.Bzip2Decoder()`,
    encoder: `new ${CODEC}.compression.Bzip2Encoder(options.number("blockSizeMultiplier", 9))`,
  },
  lzma: {
    format: 'lzma',
    varies: ['lc', 'lp', 'pb', 'dictionarySize', 'endMarkerMode', 'numFastBytes'],
    encoder: `new ${CODEC}.compression.LzmaFrameEncoder(options.number("lc", 3), options.number("lp", 0),
      options.number("pb", 2), options.number("dictionarySize", 1 << 16), options.flag("endMarkerMode"),
      options.number("numFastBytes", 32))`,
  },
};

export const CODEC_IDS: string[] = Object.keys(CODECS);

/** One codec of a built release, or one of its allocators as a subject of the `buffer` format. */
export function nettySubject(version: string, id: string): JvmSubject | ProcessSubject {
  if (!Object.hasOwn(CODECS, id)) return { ...nettyBuffers(version), only: [id] };
  const { format, varies, traits, ...handlers } = CODECS[id];
  return {
    name: `netty@${version}/${id}`,
    version,
    format,
    varies,
    traits: { afterError: 'stop', ...traits },
    jvm: { classpath: classPathFor(version), ...handlers },
  };
}

export function nettyBuffers(version: string): ProcessSubject {
  return { name: `netty@${version}`, command: commandFor(version, 'framecheck.BufferMain') };
}
