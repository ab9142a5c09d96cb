// Ordinary traffic for the protocols that several decoders of the survey read.
const text = (string: string): string => Buffer.from(string).toString('hex');

export const REQUESTS = [
  'GET /a?b=c HTTP/1.1\r\nHost: example.com\r\nAccept: */*\r\n\r\n',
  'POST /form HTTP/1.1\r\nHost: example.com\r\nContent-Length: 5\r\n\r\nhello',
  'PUT /file HTTP/1.1\r\nHost: example.com\r\nTransfer-Encoding: chunked\r\n\r\n3\r\nabc\r\n2\r\nde\r\n0\r\n\r\n',
];
/** The preface, settings, the headers of a POST, its data, and a ping. */
export const HTTP2 = [
  {
    hex: `${text('PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n')} 000000040000000000 000006010400000001838684010161
      0000020001000000016162 0000080600000000000102030405060708`,
  },
];
export const REDIS = ['+OK\r\n:42\r\n-ERR unknown\r\n', '*3\r\n$3\r\nSET\r\n$1\r\nk\r\n$5\r\nhello\r\n$-1\r\n'];
/** From a server: text, a ping, and binary data in two fragments. */
export const WEBSOCKET = [{ hex: `8105${text('café')} 89026869` }, { hex: '0202 0102 8001 03' }];
export const MSGPACK = [
  { hex: '82a26964cd0102a46e616d65a3616461' },
  { hex: '9401c3c0cb3ff8000000000000 c403010203 d09c' },
];
export const JSON_TEXTS = ['{"id":12,"name":"café","tags":["a\\n",true,null]}\n', '[1.5,-2e3,{"b":"\\u00e9"}]\n'];
export const FORM = [
  '--frontier\r\nContent-Disposition: form-data; name="a"\r\n\r\none\r\n--frontier\r\nContent-Disposition: form-data; name="b"\r\nContent-Type: text/plain\r\n\r\ntwo\r\nlines\r\n--frontier--\r\n',
];
export const SLIP = [{ hex: 'c0 010203 c0' }, { hex: 'c0 61dbdc62dbdd63 c0' }];
