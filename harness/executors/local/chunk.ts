const MARGIN = 8;

/** A chunk with a buffer of exactly its size, so that nothing outside it can be read. */
export function exactChunk(input: Buffer, from: number, to: number): Buffer {
  const chunk = Buffer.alloc(to - from);
  // For short chunks a loop beats the call into native code.
  if (chunk.length > 32) input.copy(chunk, 0, from, to);
  else for (let index = 0; index < chunk.length; index++) chunk[index] = input[from + index];
  return chunk;
}

/** A chunk in the middle of a larger buffer. The bytes around it are from the input, so they look like frames. */
export function viewChunk(input: Buffer, from: number, to: number): Buffer {
  const store = Buffer.alloc(to - from + 2 * MARGIN + 1, Buffer.concat([Buffer.from('~'), input.subarray(-MARGIN)]));
  input.copy(store, MARGIN + 1, from, to);
  return store.subarray(MARGIN + 1, -MARGIN);
}
