/** Joins the pieces, at the start of what `allocate` gives. */
export function concatBytes<Memory extends ArrayBufferLike = ArrayBuffer>(
  pieces: Uint8Array[],
  allocate = (length: number) => new ArrayBuffer(length) as Memory,
): Uint8Array<Memory> {
  const length = pieces.reduce((total, piece) => total + piece.length, 0);
  const whole = new Uint8Array(allocate(length), 0, length);
  let at = 0;
  for (const piece of pieces) {
    whole.set(piece, at);
    at += piece.length;
  }
  return whole;
}

/** The memory of an array, without a copy. */
export const bytesOf = ({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array =>
  new Uint8Array(buffer, byteOffset, byteLength);

export const viewOf = ({ buffer, byteOffset, byteLength }: ArrayBufferView): DataView =>
  new DataView(buffer, byteOffset, byteLength);
