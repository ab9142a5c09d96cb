// Decoders from PyPI, at the releases in requirements.txt. Each has its wrapper in python/.
import type { Subject } from 'framecheck';
import { chosen } from './chosen.ts';
import { FORM, HTTP2, JSON_TEXTS, MSGPACK, REDIS, REQUESTS, SLIP, WEBSOCKET } from './samples.ts';

function python(
  name: string,
  samples: Subject['samples'],
  offered = {},
): { name: string; python: object; samples: unknown } {
  return { name: `py-${name}`, samples, ...offered, python: { decoder: `with_${name}:Decoder`, path: ['python'] } };
}

export default chosen([
  python('h11', REQUESTS, { pieces: 'data', ignore: ['chunk_end', 'chunk_start'], maxBuffered: 16384 }),
  python('hiredis', REDIS),
  python('msgpack', MSGPACK),
  python('wsproto', WEBSOCKET, { pieces: 'data', ignore: ['frame_finished', 'message_finished'] }),
  python('httptools', REQUESTS, { pieces: ['url', 'body'] }),
  python('sliplib', SLIP),
  python('h2', HTTP2),
  python('multipart', FORM, { pieces: 'data' }),
  python('simplefix', [
    '8=FIX.4.2|9=5|35=0|10=161|'.replaceAll('|', '\x01'),
    '8=FIX.4.2|9=22|35=A|95=3|96=a|b|98=0|10=143|'.replaceAll('|', '\x01'),
  ]),
  python('ijson', JSON_TEXTS),
  python('werkzeug', FORM),
  python('websockets', WEBSOCKET),
  python('stompest', [
    'CONNECTED\nversion:1.2\n\n\0\n',
    'MESSAGE\ndestination:/queue/a\\cb\ncontent-length:5\n\nhello\0',
  ]),
]);
