// Reads and writes the records of ./assembly, whose layouts the build puts in binary.generated.ts.

/** The type of each field, in order: `f32` or `u32`. */
type Layout = Record<string, string>;

export const sizeOf = (layout: Layout): number => 4 * Object.keys(layout).length;

/** Sets each field from the first of `sources` that has it. Merging them would slow small calls. */
export function writeRecord<L extends Layout>(
  buffer: ArrayBuffer,
  address: number,
  layout: L,
  ...sources: Partial<Record<keyof L, number | boolean>>[]
): void {
  const view = new DataView(buffer, address);
  let at = 0;
  for (const field in layout) {
    let value;
    for (let k = 0; value === undefined && k < sources.length; k++) value = sources[k][field];
    if (value !== undefined && layout[field] === 'f32') view.setFloat32(at, +value, true);
    else if (value !== undefined) view.setUint32(at, +value, true);
    at += 4;
  }
}

/** The bits of each field. */
export function readRecord<L extends Layout>(buffer: ArrayBuffer, address: number, layout: L) {
  const words = new Uint32Array(buffer, address);
  const entries = Object.keys(layout).map((field, k) => [field, words[k]]);
  return Object.fromEntries(entries) as Record<keyof L, number>;
}
