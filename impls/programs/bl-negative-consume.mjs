// npm install bl-4.0.2@npm:bl@4.0.2
import assert from 'node:assert';
import bl from 'bl-4.0.2';

// Four bytes become eight. This assertion holds as long as the fault is there.
assert.equal(new bl.BufferList(Buffer.from('abcd')).consume(-4).length, 8);
