// Our own readers of captures and dumps, as subjects to fuzz.
import type { Subject } from 'framecheck';
import { Problem } from '../../harness/core/problem.ts';
import { packetsIn } from '../../harness/samples/capture-file.ts';
import { ethernet, ipv4, ipv6, pcap, pcapng, SYN, tcp } from '../../harness/samples/fixtures/captures.ts';
import { hexStreams } from '../../harness/samples/hex-text.ts';
import { tcpStreams } from '../../harness/samples/tcp-streams.ts';

const classify: Subject['classify'] = (error) => (error instanceof Problem ? 'corrupt' : 'crash');
const segments = [tcp(0, '', SYN), tcp(2, 'b'), tcp(1, 'a')];

export default [
  {
    name: 'read-capture',
    samples: [
      pcap(segments.map((each) => ethernet(ipv4(each)))),
      pcapng(
        [101],
        segments.map((each) => [101, ipv6(each)]),
      ),
    ],
    decode: (bytes) => tcpStreams(packetsIn(bytes), {}).map(({ input }) => input),
    classify,
  },
  {
    name: 'read-hex',
    samples: [
      '0x61, \\x62 # c',
      '00000000: 6162  ab\n*\n00000004: 63  c\n',
      '00000000  61 62  |ab|\n00000002\n',
      'char peer0_0[] = { 0x61 };',
      '[id: 0x1] READ: 1B\n|00000000| 61 |a|\n',
    ],
    // Not the bytes: a short dump may rightly expand to a megabyte.
    decode: (bytes) => hexStreams(bytes.toString('latin1')).map(({ input }) => String(input.length)),
    classify,
  },
] satisfies Subject[];
