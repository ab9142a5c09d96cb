// What each finding of the survey is, model-labelled.
export interface Label {
  /** Matches a finding's kind, summary and first place, with spaces between them. */
  shows: RegExp;
  is: 'bug' | 'arguable' | 'false';
  reason: string;
}

const bug = (shows: RegExp, reason: string): Label => ({ shows, is: 'bug', reason });
const arguable = (shows: RegExp, reason: string): Label => ({ shows, is: 'arguable', reason });
const GROWTH = /^superlinear/;

export const LABELS: Record<string, Label[]> = {
  'netty-redis': [bug(GROWTH, 'It searches an unfinished line from its start at each read.')],
  ndjson: [bug(GROWTH, 'It splits all that it holds at each chunk.')],
  jsonparse: [bug(/Invalid UTF-8/, 'It rejects a valid character that comes in three chunks.')],
  'serialport-slip': [bug(GROWTH, 'It copies the whole frame for each byte.')],
  'csv-parser': [
    bug(GROWTH, 'It copies the unfinished row at each chunk.'),
    bug(/wrote to the caller's input/, 'It takes the escapes out of a cell in the buffer that it was given.'),
    bug(/When cut: a frame has another value/, 'It guesses the line ending from a CR at the end of a chunk.'),
  ],
  'msgpack-lite': [bug(GROWTH, 'It joins all that it holds at each chunk.')],
  'streamparser-json': [
    bug(/When cut: a frame has another value/, 'It drops a U+FEFF that follows a cut in a string.'),
  ],
  osc: [bug(/^wrong-output/, 'It reads a blob from the wrong place when its input is a view into a larger buffer.')],
  'memcache-parser': [
    arguable(/missing .*js:180$/, 'It drops a long line in silence, and only when that is cut.'),
    bug(/a frame is missing/, 'It loses a complete line after an empty chunk.'),
    arguable(/an extra frame/, 'A value that is longer than its stated length is dropped or not, by the cuts.'),
  ],
  sip: [
    bug(/rejects in one chunk/, 'It holds its limit on the headers of a message against all that one read brings.'),
  ],
  'py-hiredis': [
    bug(GROWTH, 'It searches an unfinished line from its start at each chunk.'),
    bug(/MemoryError|^memory/, 'It reserves 2.4 GB for the 12 bytes that announce an array of 300 million items.'),
  ],
  'py-simplefix': [
    bug(GROWTH, 'It scans an unfinished field from its start at each chunk.'),
    arguable(/an extra frame/, 'After a message with a second checksum field, it stops short until more bytes come.'),
    bug(/When cut.*TagNotNumber/, 'It rejects a valid message that is cut between a data field and its separator.'),
  ],
  'py-ijson': [bug(GROWTH, 'It copies an unfinished string at each chunk.')],
  'py-werkzeug': [bug(/When cut/, 'It takes a boundary that comes right after the headers for data, if it is cut.')],
  'py-stompest': [bug(GROWTH, 'It searches an unfinished header from its start at each chunk.')],
  'py-httptools': [bug(GROWTH, 'It copies the unfinished header at each chunk.')],
  'py-sliplib': [bug(GROWTH, 'It searches all that it holds at each chunk.')],
};
