const { EventEmitter } = require('node:events');

exports.FrameParser = class extends EventEmitter {
  held = Buffer.alloc(0);

  /** @param {number} size */
  constructor(size) {
    super();
    this.size = size;
  }

  /** @param {Buffer} chunk */
  parse(chunk) {
    this.held = Buffer.concat([this.held, chunk]);
    while (this.held.length >= this.size) {
      const end = this.size + this.held.readUIntBE(0, this.size);
      if (this.held.length < end) return;
      this.emit('frame', this.held.subarray(this.size, end));
      this.held = this.held.subarray(end);
    }
  }
};
