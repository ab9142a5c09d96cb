// npm install bl@7.0.21
import assert from 'node:assert';
import { BufferList } from 'bl';

const listOf = (...chunks) => new BufferList(chunks.map((chunk) => Buffer.from(chunk)));
assert.equal(listOf('a').get(0), 97);
assert.equal(listOf('a', 'b').indexOf('ab'), 0);

// The same bytes after an empty chunk. These assertions hold as long as the fault is there.
assert.equal(listOf('', 'a').get(0), undefined);
assert.equal(listOf('', 'a', 'b').indexOf('ab'), -1);
