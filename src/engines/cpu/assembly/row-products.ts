import { add, all, get, mul, mulAdd, put } from './simd';

// Products with the scattered rows of a factor that a sparse line meets. `offsets` lists the
// rows and takes `bytes`. Each width up to 5 vectors is compiled apart, so that the line stays in
// registers.

/**
 * out[j] = row j · line. `out` needs 16 spare bytes. A row's even and odd vectors are summed apart,
 * which is how a processor with 8 lanes would have it.
 */
export function dotRows(
  out: usize,
  rows: usize,
  stride: usize,
  offsets: usize,
  bytes: usize,
  line: usize,
): void {
  if (stride > 80) dotWide(out, rows, stride, offsets, bytes, line);
  else if (stride == 80) inline.always(dotNarrow(5, out, rows, offsets, bytes, line));
  else if (stride == 64) inline.always(dotNarrow(4, out, rows, offsets, bytes, line));
  else if (stride == 48) inline.always(dotNarrow(3, out, rows, offsets, bytes, line));
  else if (stride == 32) inline.always(dotNarrow(2, out, rows, offsets, bytes, line));
  else inline.always(dotNarrow(1, out, rows, offsets, bytes, line));
}

function foldPair(a: v128, b: v128): v128 {
  return add(v128.shuffle<f32>(a, b, 0, 4, 1, 5), v128.shuffle<f32>(a, b, 2, 6, 3, 7));
}

function foldPairs(ab: v128, cd: v128): v128 {
  return add(v128.shuffle<f64>(ab, cd, 0, 2), v128.shuffle<f64>(ab, cd, 1, 3));
}

function dotNarrow(
  vectors: i32,
  out: usize,
  rows: usize,
  offsets: usize,
  bytes: usize,
  line: usize,
): void {
  const h0 = v128.load(line);
  const h1 = vectors > 1 ? v128.load(line, 16) : h0;
  const h2 = vectors > 2 ? v128.load(line, 32) : h0;
  const h3 = vectors > 3 ? v128.load(line, 48) : h0;
  const h4 = vectors > 4 ? v128.load(line, 64) : h0;
  const end = offsets + bytes;
  const unused = out + bytes;
  do {
    // V8 does every load up to the next store first, and wide rows would spill the registers.
    // Storing each partial sum past the end of the output keeps the rows apart.
    const a = inline.always(dot(vectors, rows + load<u32>(offsets), h0, h1, h2, h3, h4));
    if (vectors > 3) put(unused, a);
    const b = inline.always(dot(vectors, rows + load<u32>(offsets, 4), h0, h1, h2, h3, h4));
    const ab = foldPair(a, b);
    if (vectors > 3) put(unused, ab);
    const c = inline.always(dot(vectors, rows + load<u32>(offsets, 8), h0, h1, h2, h3, h4));
    if (vectors > 3) put(unused, c);
    const d = inline.always(dot(vectors, rows + load<u32>(offsets, 12), h0, h1, h2, h3, h4));
    put(out, foldPairs(ab, foldPair(c, d)));
    out += 16;
    offsets += 16;
  } while (offsets != end);
}

function dot(vectors: i32, row: usize, h0: v128, h1: v128, h2: v128, h3: v128, h4: v128): v128 {
  let even = mul(h0, v128.load(row));
  if (vectors == 1) return even;
  let odd = mul(h1, v128.load(row, 16));
  if (vectors > 2) even = mulAdd(even, h2, v128.load(row, 32));
  if (vectors > 3) odd = mulAdd(odd, h3, v128.load(row, 48));
  if (vectors > 4) even = mulAdd(even, h4, v128.load(row, 64));
  return add(even, odd);
}

function dotWide(
  out: usize,
  rows: usize,
  stride: usize,
  offsets: usize,
  bytes: usize,
  line: usize,
): void {
  for (let at: usize = 0; at < bytes; at += 16) {
    const ab = inline.always(dotPair(rows, stride, offsets + at, line));
    put(out + at, foldPairs(ab, inline.always(dotPair(rows, stride, offsets + at + 8, line))));
  }
}

function dotPair(rows: usize, stride: usize, offsets: usize, line: usize): v128 {
  const a = rows + load<u32>(offsets);
  const b = rows + load<u32>(offsets, 4);
  let evenA = all(0);
  let evenB = evenA;
  let oddA = evenA;
  let oddB = evenA;
  let at: usize = 0;
  for (; at + 16 < stride; at += 32) {
    const even = v128.load(line + at);
    const odd = v128.load(line + at, 16);
    evenA = mulAdd(evenA, even, v128.load(a + at));
    evenB = mulAdd(evenB, even, v128.load(b + at));
    oddA = mulAdd(oddA, odd, v128.load(a + at, 16));
    oddB = mulAdd(oddB, odd, v128.load(b + at, 16));
  }
  if (at < stride) {
    evenA = mulAdd(evenA, get(line + at), get(a + at));
    evenB = mulAdd(evenB, get(line + at), get(b + at));
  }
  return foldPair(add(evenA, oddA), add(evenB, oddB));
}
