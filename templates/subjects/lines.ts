import { defineSubject } from 'framecheck';

const LF = 0x0a;
const CR = 0x0d;

// A decoder to start from. Put yours in its place: `framecheck list` shows the formats.
export default defineSubject({
  name: 'lines',
  format: 'line',
  // How it behaves today. A change is a finding.
  traits: { frames: 'bytes', unfinished: 'drop', emptyFrames: 'keep', loneCR: 'data', unicodeBreaks: 'none' },
  // Called once a case. It may also return a Node stream, a web stream or an async generator function.
  decoder(_options, { emit }) {
    let held: Buffer[] = [];
    return {
      write(chunk: Buffer): void {
        let start = 0;
        for (let end = chunk.indexOf(LF); end >= 0; end = chunk.indexOf(LF, start)) {
          const line = Buffer.concat([...held, chunk.subarray(start, end)]);
          emit(line.at(-1) === CR ? line.subarray(0, -1) : line);
          held = [];
          start = end + 1;
        }
        if (start < chunk.length) held.push(chunk.subarray(start));
      },
    };
  },
});
