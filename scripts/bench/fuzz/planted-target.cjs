// The jsfuzz target for the planted decoder that PLANTED names.
const { chunksOf, faultOf } = require('./oracle.cjs');

const subject = require(String(process.env.PLANTED));

/** @param {Buffer} blob */
exports.fuzz = (blob) => {
  const fault = faultOf(subject, chunksOf(blob));
  if (fault) throw new Error(`FINDING ${fault}`);
};
