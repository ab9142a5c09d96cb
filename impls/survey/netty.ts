// Decoders of Netty's codec modules, at the release in pom.xml.
import type { Subject } from 'framecheck';
import { chosen } from './chosen.ts';
import { HTTP2, REDIS, REQUESTS, WEBSOCKET } from './samples.ts';

function netty(
  name: string,
  decoder: string,
  samples: Subject['samples'],
  offered = {},
): { name: string; jvm: object; samples: unknown } {
  const expression = decoder.replace(/^(new )?/, '$1io.netty.handler.codec.');
  return {
    name: `netty-${name}`,
    samples,
    ...offered,
    jvm: { classpath: ['target/dependency/*'], decoder: expression },
  };
}

export default chosen([
  netty('http-request', 'new http.HttpRequestDecoder()', REQUESTS),
  netty('http2', 'http2.Http2FrameCodecBuilder.forServer().build()', HTTP2, { ignore: ['stream'] }),
  netty('mqtt', 'new mqtt.MqttDecoder()', [
    { hex: '100e 00044d515454 04 02 003c 00026964' },
    { hex: '3209 0003612f62 0001 6869  8208 0002 0003612f23 01  c000' },
  ]),
  netty('redis', 'new redis.RedisDecoder()', REDIS, { maxBuffered: 65536 }),
  netty(
    'dns',
    'new dns.TcpDnsQueryDecoder()',
    [{ hex: '001d 1234 0100 0001 0000 0000 0000 076578616d706c6503636f6d00 0001 0001' }],
    { classify: (error: Error) => (error.name === 'IndexOutOfBoundsException' ? 'corrupt' : undefined) },
  ),
  netty('socks5', 'new socksx.v5.Socks5CommandRequestDecoder()', [
    { hex: '05010001 c0000201 0050 686921' },
    { hex: '05010003 0b6578616d706c652e636f6d 01bb' },
  ]),
  netty('stomp', 'new stomp.StompSubframeDecoder()', [
    'CONNECT\naccept-version:1.2\nhost:example.com\n\n\0',
    'SEND\ndestination:/queue/a\ncontent-length:5\n\nhello\0\nSEND\ndestination:/b\n\nbye\0',
  ]),
  netty('smtp', 'new smtp.SmtpResponseDecoder(1000)', [
    '220 example.com ready\r\n',
    '250-example.com\r\n250-SIZE 1000\r\n250 HELP\r\n354 go on\r\n',
  ]),
  netty('haproxy', 'new haproxy.HAProxyMessageDecoder()', [
    'PROXY TCP4 192.0.2.1 192.0.2.2 56324 443\r\nhello',
    { hex: '0d0a0d0a000d0a515549540a 21 11 0011 c0000201 c0000202 dc04 01bb 0100026832' },
  ]),
  netty('memcache', 'new memcache.binary.BinaryMemcacheRequestDecoder()', [
    { hex: '8000 0003 00 00 0000 00000003 00000001 0000000000000000 6b6579' },
    { hex: '8001 0003 08 00 0000 00000010 00000002 0000000000000000 0000000000000e10 6b6579 68656c6c6f' },
  ]),
  netty('websocket', 'new http.websocketx.WebSocket13FrameDecoder(false, false, 65536)', WEBSOCKET),
  netty('http-response', 'new http.HttpResponseDecoder()', [
    'HTTP/1.1 200 OK\r\nContent-Length: 5\r\n\r\nhelloHTTP/1.1 204 No Content\r\n\r\n',
    'HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n3\r\nabc\r\n0\r\nExpires: never\r\n\r\n',
  ]),
  netty('socks4', 'new socksx.v4.Socks4ServerDecoder()', [
    { hex: '0401 0050 c0000201 61646100 686921' },
    { hex: '0401 01bb 00000001 00 6578616d706c652e636f6d00' },
  ]),
  netty('rtsp', 'new rtsp.RtspDecoder()', [
    'OPTIONS rtsp://example.com/a RTSP/1.0\r\nCSeq: 1\r\n\r\n',
    'RTSP/1.0 200 OK\r\nCSeq: 2\r\nContent-Length: 5\r\n\r\nv=0\r\n',
  ]),
]);
