const assert = require('node:assert');
const { test } = require('node:test');
const { FrameParser } = require('./parser.js');

test('a frame follows its length', () => {
  let text = '';
  const parser = new FrameParser(1).on('frame', (frame) => {
    text += frame;
  });
  parser.parse(Buffer.from('026869', 'hex'));
  assert.equal(text, 'hi');
});
