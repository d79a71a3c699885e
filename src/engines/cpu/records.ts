// Reads and writes the records of ./assembly, whose layouts the build puts in binary.generated.ts.

/** The type of each field, in order: `f32` or `u32`. */
type Layout = Record<string, string>;

export const sizeOf = (layout: Layout): number => 4 * Object.keys(layout).length;

/** Sets the fields that `values` has, and passes over its other keys. */
export function writeRecord<L extends Layout>(
  buffer: ArrayBuffer,
  address: number,
  layout: L,
  values: Partial<Record<keyof L, number | boolean>>,
): void {
  const view = new DataView(buffer, address);
  Object.entries(layout).forEach(([field, type], k) => {
    if (values[field] === undefined) return;
    view[type === 'f32' ? 'setFloat32' : 'setUint32'](4 * k, Number(values[field]), true);
  });
}

/** The bits of each field. */
export function readRecord<L extends Layout>(buffer: ArrayBuffer, address: number, layout: L) {
  const words = new Uint32Array(buffer, address);
  const entries = Object.keys(layout).map((field, k) => [field, words[k]]);
  return Object.fromEntries(entries) as Record<keyof L, number>;
}
