// The reference's decoder of the format in FORMAT, and the current release of each of its peers.
import { NEWEST } from '../../../impls/netty/build.ts';
import { CODEC_IDS, nettySubject } from '../../../impls/netty/codecs.ts';
import eventsourceParsers from '../../../impls/npm/eventsource-parser.ts';
import httpParsers from '../../../impls/npm/http-chunked.ts';
import jsonSplitStream from '../../../impls/npm/json-split-stream.ts';
import http from '../../../impls/reference/subjects/http-chunked.ts';
import json from '../../../impls/reference/subjects/json.ts';
import lz4 from '../../../impls/reference/subjects/lz4-java.ts';
import sse from '../../../impls/reference/subjects/sse.ts';
import xml from '../../../impls/reference/subjects/xml.ts';

const format = process.env.FORMAT ?? '';
const local = [sse, json[0], xml, http, lz4, ...eventsourceParsers.slice(-1), jsonSplitStream, ...httpParsers];

export default [
  ...local.filter((subject) => subject.format === format),
  ...(CODEC_IDS.includes(format) ? [nettySubject(NEWEST[0], format)] : []),
];
