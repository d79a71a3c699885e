/**
 * An allocator for one payload at a time: each call gives the same memory, grown if need be. With a
 * new buffer for each, V8 collects its whole heap about once an iteration, which takes longer than
 * the sending.
 */
export function reusableBuffer(): (length: number) => ArrayBuffer {
  let buffer = new ArrayBuffer(0);
  return (length) => (buffer.byteLength < length ? (buffer = new ArrayBuffer(length)) : buffer);
}
