/**
 * Memory for one message at a time. With a new buffer for each, V8 collects its whole heap about
 * once an iteration, which takes longer than the sending.
 */
export class ReusableBuffer {
  private buffer = new ArrayBuffer(0);

  /** At least `length` bytes, which stay as they are until the next call. */
  readonly allocate = (length: number): ArrayBuffer => {
    if (this.buffer.byteLength < length) this.buffer = new ArrayBuffer(length);
    return this.buffer;
  };

  join(parts: Uint8Array[]): Buffer {
    const length = parts.reduce((total, part) => total + part.length, 0);
    const bytes = Buffer.from(this.allocate(length), 0, length);
    let at = 0;
    for (const part of parts) {
      bytes.set(part, at);
      at += part.length;
    }
    return bytes;
  }
}
