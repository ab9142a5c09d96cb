// npm install smart-buffer@4.2.0
import assert from 'node:assert';
import { SmartBuffer } from 'smart-buffer';

const insert = (text) => new SmartBuffer().writeString('z').insertString(text, 0).toString();
assert.equal(insert('a'), 'az');
// It should be "abz". This assertion holds as long as the fault is there.
assert.equal(insert('ab'), 'ab');
