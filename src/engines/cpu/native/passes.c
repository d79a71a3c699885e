// The passes and products of ../assembly, on the processor's widest vectors. This file is compiled
// once for each set of instructions. It takes every sum in the same order as the WebAssembly and
// fuses no multiply with an add, so that all of them give the same bits.
#include "passes.h"
#include "records.h"  // Made by the build, which also defines TINY and MAX_CURVATURE.

#include <stddef.h>
#include <string.h>

#if defined(__AVX512F__)
#define NAME avx512
#define LANES 16
#define TILE_ROWS 8
#elif defined(__AVX2__)
#define NAME avx2
#define LANES 8
#define TILE_ROWS 4
#else
#define NAME neon
#define LANES 4
#define TILE_ROWS 8
#endif

#define VECTOR(name, type, lanes) \
  typedef type name __attribute__((vector_size(sizeof(type) * (lanes)), aligned(1), may_alias))
VECTOR(V, float, LANES);
VECTOR(V8, float, 8);
VECTOR(V4, float, 4);
VECTOR(I, int32_t, LANES);
VECTOR(I8, int32_t, 8);
VECTOR(U, uint32_t, LANES);
VECTOR(Wide, double, LANES);
#define AT(address) (*(V *)(address))
#define ALL(value) ((V){0} + (float)(value))
#define INLINE static inline __attribute__((always_inline))
#define UNROLLED _Pragma("GCC unroll 8") for
#define ALIGNED __attribute__((aligned(64)))

#ifdef __x86_64__
#include <immintrin.h>
#if LANES == 16
#define AT_LEAST _mm512_max_ps
#define AT_MOST _mm512_min_ps
#define BYTES(from) _mm512_cvtepu8_epi32(_mm_loadu_si128((const void *)(from)))
#define SHORTS(from) _mm512_cvtepu16_epi32(_mm256_loadu_si256((const void *)(from)))
#else
#define AT_LEAST _mm256_max_ps
#define AT_MOST _mm256_min_ps
#define BYTES(from) _mm256_cvtepu8_epi32(_mm_loadl_epi64((const void *)(from)))
#define SHORTS(from) _mm256_cvtepu16_epi32(_mm_loadu_si128((const void *)(from)))
#endif
#else
#include <arm_neon.h>
#define AT_LEAST(value, bound) vbslq_f32(vcgtq_f32(value, bound), value, bound)
#define AT_MOST(value, bound) vbslq_f32(vcltq_f32(value, bound), value, bound)
#define BYTES(from) vmovl_u16(vget_low_u16(vmovl_u8(vld1_u8(from))))
#define SHORTS(from) vmovl_u16(vld1_u16((const uint16_t *)(from)))
#endif

INLINE size_t least(size_t a, size_t b) { return a < b ? a : b; }

INLINE int has_vector(uint32_t lanes, size_t lane) { return lanes >> lane & ((1u << LANES) - 1); }

// ---- Products

// out[i] = start[i] + Σₖ a[i·across + k·along] · panel[k], for a tile that stays in registers.
INLINE void tile(int rows, int vectors, float *out, const float *start, const float *a,
                 size_t across, size_t along, const float *panel, size_t depth) {
  V sums[TILE_ROWS][2];
  UNROLLED(int i = 0; i < rows; i++) sums[i][0] = sums[i][1] = ALL(0);
#if LANES == 16  // With fewer registers, the sums would spill.
#pragma GCC unroll 2
#endif
  do {
    V left = AT(panel), right = AT(panel + (vectors - 1) * LANES);
    UNROLLED(int i = 0; i < rows; i++) {
      sums[i][0] += a[i * across] * left;
      if (vectors > 1) sums[i][1] += a[i * across] * right;
    }
    a += along;
    panel += LINES;
  } while (--depth);
  UNROLLED(int i = 0; i < rows; i++) UNROLLED(int j = 0; j < vectors; j++) {
    size_t at = i * LINES + j * LANES;
    if (start) sums[i][j] += AT(start + at);
    AT(out + at) = sums[i][j];
  }
}

INLINE void tiles(int vectors, float *out, const float *start, const float *a, size_t across,
                  size_t along, const float *panel, size_t count, size_t depth) {
  for (size_t i = 0; i < count; i += TILE_ROWS) {
    const float *from = start ? start + i * LINES : NULL;
    if (TILE_ROWS > 4 && count - i == 4)
      tile(4, vectors, out + i * LINES, from, a + i * across, across, along, panel, depth);
    else
      tile(TILE_ROWS, vectors, out + i * LINES, from, a + i * across, across, along, panel, depth);
  }
}

INLINE void product(float *out, const float *start, const float *a, size_t across, size_t along,
                    const float *panel, size_t count, size_t depth, uint32_t lanes) {
  for (size_t at = 0; at < LINES; at += LANES) {
    if (!has_vector(lanes, at)) continue;
    const float *from = start ? start + at : NULL;
    if (at + LANES < LINES && has_vector(lanes, at + LANES)) {
      tiles(2, out + at, from, a, across, along, panel + at, count, depth);
      at += LANES;
    } else {
      tiles(1, out + at, from, a, across, along, panel + at, count, depth);
    }
  }
}

static void multiply(float *out, const float *start, const float *a, size_t width,
                     const float *panel, size_t count, size_t depth, uint32_t lanes) {
  if (start) product(out, start, a, 1, width, panel, count, depth, lanes);
  else product(out, NULL, a, width, 1, panel, count, depth, lanes);
}

// ---- Entries

typedef struct {
  const uint8_t *values, *indices;
  const uint32_t *starts, *ends;
  size_t value_size, index_size, width;
  float unit;
  const Factor *other;
  const float *rows, *squares, *lines;
  float *neg, *curvature;
  double *losses;
  uint32_t lanes, by_residuals;
} Pass;

INLINE V value_at(const uint8_t *values, size_t size, float unit, size_t entry) {
  if (size == 4) return AT(values + 4 * entry);
  if (size == 2) return __builtin_convertvector((I)SHORTS(values + 2 * entry), V) * unit;
  return __builtin_convertvector((I)BYTES(values + entry), V) * unit;
}

// Half of v log(v/z): see `halfLog` in ../assembly/entries.ts.
INLINE V half_log(V v, V z) {
  U e = ((U)v - (U)z + (1u << 22)) & (~0u << 23);
  V m = (V)((U)v - e);
  V t = (m - z) / (m + z), t2 = t * t;
  V atanh = t * (1 + t2 * (0.33322977f + t2 * 0.20825337f));
  return v * (atanh + __builtin_convertvector((I)e, V) * (0.69314718055994531f / (1 << 24)));
}

// What a pass finds for each entry. Given as constants, they leave no branch in its loop.
typedef struct {
  int ratio, curv, log;
} Wanted;

INLINE Wanted wanted_by(const Pass *pass) {
  return (Wanted){!!pass->neg, pass->curvature || (pass->neg && pass->losses), !!pass->losses};
}

// Turns the z at `ratio` into v/z, writes v/z² to `curv`, and gives the entry's term of the cost.
INLINE V compare(Wanted wanted, V v, float *ratio, float *curv) {
  V z = AT_LEAST(AT(ratio), ALL(TINY));
  if (wanted.curv) {
    V inverse = 1 / z, q = v * inverse;
    AT(ratio) = q;
    AT(curv) = AT_MOST(q * inverse, ALL(MAX_CURVATURE));
  } else if (wanted.ratio) {
    AT(ratio) = v / z;
  }
  if (wanted.log) return half_log(v, z);
  return ALL(0);
}

// ---- Dense lines

// Compares `count` entries in one vector of lanes, and gives the sum of their terms.
INLINE V compare_lanes(Wanted wanted, size_t size, float unit, const uint8_t *values, float *ratios,
                       float *curvs, size_t count) {
  V sum = ALL(0);
  for (size_t at = 0; at < count * LINES; at += LINES)
    sum += compare(wanted, value_at(values, size, unit, at), ratios + at, curvs + at);
  return sum;
}

INLINE V compare_sized(Wanted wanted, const Pass *pass, const uint8_t *values, float *ratios,
                       float *curvs, size_t count) {
  const float unit = pass->unit;
  if (pass->value_size == 1) return compare_lanes(wanted, 1, unit, values, ratios, curvs, count);
  if (pass->value_size == 2) return compare_lanes(wanted, 2, unit, values, ratios, curvs, count);
  return compare_lanes(wanted, 4, unit, values, ratios, curvs, count);
}

static __attribute__((noinline)) V compare_block(const Pass *pass, const uint8_t *values,
                                                 float *ratios, float *curvs, size_t count) {
  const Wanted wanted = wanted_by(pass);
  if (!wanted.log) return compare_sized(wanted, pass, values, ratios, curvs, count);
  if (wanted.curv) return compare_sized((Wanted){1, 1, 1}, pass, values, ratios, curvs, count);
  return compare_sized((Wanted){0, 0, 1}, pass, values, ratios, curvs, count);
}

static void dense_pass(const Pass pass) {
  float ratios[BLOCK * LINES] ALIGNED, curvs[BLOCK * LINES] ALIGNED;
  const size_t width = pass.width, length = (pass.other->lines + 3) & ~3u;
  for (size_t first = 0; first < length; first += BLOCK) {
    const size_t count = least(BLOCK, length - first);
    const float *rows = pass.rows + first * width;
    const uint8_t *values = pass.values + first * LINES * pass.value_size;
    for (size_t at = 0; at < count * LINES * pass.value_size; at += 64)
      __builtin_prefetch(values + at);
    if (pass.lines)
      multiply(ratios, NULL, rows, width, pass.lines, count, pass.other->rank, pass.lanes);
    for (size_t at = 0; !pass.lines && at < count * LINES; at += LANES)
      AT(ratios + at) = value_at(values, pass.value_size, pass.unit, at);
    for (size_t lane = 0; pass.lines && lane < LINES; lane += LANES) {
      if (!has_vector(pass.lanes, lane)) continue;
      const uint8_t *own = values + lane * pass.value_size;
      V excess = ALL(0);
      for (size_t at = 0; pass.by_residuals && at < count * LINES; at += LINES)
        excess += AT(ratios + lane + at) - value_at(own, pass.value_size, pass.unit, at);
      V sum = compare_block(&pass, own, ratios + lane, curvs + lane, count);
      if (pass.losses) *(Wide *)(pass.losses + lane) += __builtin_convertvector(sum + sum, Wide);
      if (!pass.by_residuals) continue;
      *(Wide *)(pass.losses + lane) += __builtin_convertvector(excess, Wide);
      for (size_t at = 0; pass.curvature && at < count * LINES; at += LINES)
        AT(ratios + lane + at) -= 1;
    }
    if (pass.neg) multiply(pass.neg, pass.neg, rows, width, ratios, width, count, pass.lanes);
    if (pass.curvature)
      multiply(pass.curvature, pass.curvature, pass.squares + first * width, width, curvs, width,
               count, pass.lanes);
  }
}

// ---- Sparse lines

// The segments of short lines are gathered, so that the work on each entry fills whole vectors.
enum { BATCH = 2 * SEGMENT };
typedef struct {
  float values[BATCH + LANES] ALIGNED, ratios[BATCH + LANES] ALIGNED, curvs[BATCH + LANES] ALIGNED;
  uint32_t offsets[BATCH + LANES] ALIGNED;
  struct {
    uint32_t lane, first, count;
  } segments[BATCH / 4];
  size_t segment_count, entries;
} Batch;

// out[j] = row j · line. The last vector may run 4 numbers into the next row, which count as 0.
// Meanwhile it fetches the rows of a whole segment that is `coming`, if that is given.
INLINE void dot_rows(size_t vectors, float *out, const Pass *pass, const uint32_t *offsets,
                     size_t count, const float *line, const uint32_t *coming) {
  const I8 kept = (I8){0, 1, 2, 3, 4, 5, 6, 7} < (int32_t)(pass->width - 8 * (vectors - 1));
  const V8 *h = (const V8 *)line, last = (V8)((I8)h[vectors - 1] & kept);
  const float *rows = pass->rows;
  for (size_t j = 0; j < count; j += 4) {
    const V8 *row[4];
    V8 s[4];
    UNROLLED(int i = 0; i < 4; i++) {
      if (coming) {
        const float *ahead = rows + coming[j + i] * pass->width;
        __builtin_prefetch(ahead, 0, 2);
        __builtin_prefetch(ahead + pass->width - 1, 0, 2);
      }
      row[i] = (const V8 *)(rows + offsets[j + i]);
      if (vectors > 1) s[i] = h[0] * row[i][0];
      else s[i] = last * row[i][0];
    }
    for (size_t k = 1; k + 1 < vectors; k++) UNROLLED(int i = 0; i < 4; i++) s[i] += h[k] * row[i][k];
    if (vectors > 1) UNROLLED(int i = 0; i < 4; i++) s[i] += last * row[i][vectors - 1];
#define PICK __builtin_shufflevector
    V8 ab = PICK(s[0], s[1], 0, 1, 2, 3, 8, 9, 10, 11) + PICK(s[0], s[1], 4, 5, 6, 7, 12, 13, 14, 15);
    V8 cd = PICK(s[2], s[3], 0, 1, 2, 3, 8, 9, 10, 11) + PICK(s[2], s[3], 4, 5, 6, 7, 12, 13, 14, 15);
    V8 u = PICK(ab, cd, 0, 8, 1, 9, 4, 12, 5, 13) + PICK(ab, cd, 2, 10, 3, 11, 6, 14, 7, 15);
    V4 low = PICK(u, u, 0, 1, 2, 3), high = PICK(u, u, 4, 5, 6, 7);
    *(V4 *)(out + j) = PICK(low, high, 0, 4, 1, 5) + PICK(low, high, 2, 6, 3, 7);
  }
}

// Adds a segment's rows, by its ratios, and their squares, by its curvs, from component `at`.
INLINE void add_strip(int vectors, int curvature, const Pass *pass, const Batch *batch, size_t i,
                      size_t at) {
  V neg[4], curv[4];
  const float *rows = pass->rows + at;
  UNROLLED(int k = 0; k < vectors; k++) neg[k] = curv[k] = ALL(0);
  for (size_t j = batch->segments[i].first, end = j + batch->segments[i].count; j < end; j++) {
    UNROLLED(int k = 0; k < vectors; k++) {
      V row = AT(rows + batch->offsets[j] + k * LANES);
      neg[k] += batch->ratios[j] * row;
      if (curvature) curv[k] += batch->curvs[j] * row * row;
    }
  }
  float sums[2][4 * LANES] ALIGNED;
  UNROLLED(int k = 0; k < vectors; k++) {
    AT(sums[0] + k * LANES) = neg[k];
    AT(sums[1] + k * LANES) = curv[k];
  }
  const size_t to = batch->segments[i].lane * pass->width + at;
  for (size_t r = 0, end = least(vectors * LANES, pass->width - at); r < end; r += 4) {
    *(V4 *)(pass->neg + to + r) += *(V4 *)(sums[0] + r);
    if (curvature) *(V4 *)(pass->curvature + to + r) += *(V4 *)(sums[1] + r);
  }
}

INLINE void add_rows(int curvature, const Pass *pass, const Batch *batch) {
  for (size_t i = 0; i < batch->segment_count; i++) {
    for (size_t at = 0; at < pass->width; at += 4 * LANES) {
      const size_t left = pass->width - at;
      if (left > 3 * LANES) add_strip(4, curvature, pass, batch, i, at);
      else if (left > 2 * LANES) add_strip(3, curvature, pass, batch, i, at);
      else if (left > LANES) add_strip(2, curvature, pass, batch, i, at);
      else add_strip(1, curvature, pass, batch, i, at);
    }
  }
}

static void finish_batch(const Pass pass, Batch *batch) {
  // What lies past the last entry is read with it, and must not be slow to divide.
  AT(batch->ratios + batch->entries) = AT(batch->values + batch->entries) = ALL(1);
  for (size_t j = 0; j < batch->entries; j += LANES) {
    V v = AT(batch->values + j);
    if (!pass.lines) AT(batch->ratios + j) = v;
    else AT(batch->values + j) = compare(wanted_by(&pass), v, batch->ratios + j, batch->curvs + j);
  }
  for (size_t i = 0; pass.losses && i < batch->segment_count; i++) {
    const float *terms = batch->values + batch->segments[i].first;
    V4 sum = {0};
    for (size_t j = 0; j < batch->segments[i].count; j += 4) sum += *(V4 *)(terms + j);
    sum += sum;
    pass.losses[batch->segments[i].lane] += (sum[0] + sum[2]) + (sum[1] + sum[3]);
  }
  if (pass.curvature) add_rows(1, &pass, batch);
  else if (pass.neg) add_rows(0, &pass, batch);
  batch->segment_count = batch->entries = 0;
}

INLINE void add_segment(const Pass pass, Batch *batch, size_t lane, size_t first,
                        const uint32_t *coming) {
  const size_t vectors = (pass.width + 7) / 8;
  const size_t count = least(SEGMENT, pass.ends[lane] - first), at = batch->entries;
  uint32_t *offsets = batch->offsets + at;
  for (size_t j = 0; j < count; j += LANES) {
    const uint8_t *from = pass.indices + (first + j) * pass.index_size;
    if (pass.index_size == 2) *(U *)(offsets + j) = (U)SHORTS(from) * (uint32_t)pass.width;
    else *(U *)(offsets + j) = *(U *)from * (uint32_t)pass.width;
    AT(batch->values + at + j) = value_at(pass.values, pass.value_size, pass.unit, first + j);
  }
  if (pass.lines) {
    const float *line = pass.lines + lane * pass.width;
    if (vectors == 1) dot_rows(1, batch->ratios + at, &pass, offsets, count, line, coming);
    else if (vectors == 2) dot_rows(2, batch->ratios + at, &pass, offsets, count, line, coming);
    else if (vectors == 3) dot_rows(3, batch->ratios + at, &pass, offsets, count, line, coming);
    else dot_rows(vectors, batch->ratios + at, &pass, offsets, count, line, coming);
  }
  batch->segments[batch->segment_count].lane = lane;
  batch->segments[batch->segment_count].first = at;
  batch->segments[batch->segment_count++].count = count;
  batch->entries += count;
  if (batch->entries >= BATCH - SEGMENT) finish_batch(pass, batch);
}

// The first entry of a segment, or a lane of LINES past the last.
typedef struct {
  size_t lane, first;
} Place;

INLINE Place at_or_after(const Pass *pass, Place place) {
  while (!(pass->lanes >> place.lane & 1) || place.first >= pass->ends[place.lane]) {
    if (++place.lane == LINES) break;
    place.first = pass->starts[place.lane];
  }
  return place;
}

INLINE Place after(const Pass *pass, Place place) {
  if (place.lane == LINES) return place;
  return at_or_after(pass, (Place){place.lane, place.first + SEGMENT});
}

INLINE void fetch_segment(const uint8_t *list, size_t size, size_t first) {
  for (size_t at = 0; at <= SEGMENT * size; at += 64) __builtin_prefetch(list + first * size + at);
}

static void sparse_pass(const Pass pass) {
  Batch batch;
  batch.segment_count = batch.entries = 0;
  Place now = at_or_after(&pass, (Place){0, pass.starts[0]}), next = after(&pass, now), last;
  for (; now.lane < LINES; now = next, next = last) {
    const uint32_t *coming = NULL;
    last = after(&pass, next);
    // Wide indices mean more rows than the cache holds, and in a sweep the lines take turns too
    // fast for the processor to foresee. So lists are fetched two segments ahead, and rows one.
    if (pass.index_size == 4 && next.lane < LINES) {
      fetch_segment(pass.indices, 4, last.first);
      fetch_segment(pass.values, pass.value_size, last.first);
      if (next.first + SEGMENT <= pass.ends[next.lane])
        coming = (const uint32_t *)pass.indices + next.first;
    }
    add_segment(pass, &batch, now.lane, now.first, coming);
  }
  finish_batch(pass, &batch);
}

// ---- The imports

#define FLOATS(address) ((address) ? (float *)(memory + (address)) : NULL)

static void run_pass(uint8_t *memory, const uint32_t *given) {
  const Matrix *matrix = (const Matrix *)(memory + given[0]);
  const Factor *other = (const Factor *)(memory + given[3]);
  const size_t line = (size_t)given[1] * LINES;
  const Pass pass = {
      .values = memory + matrix->values + (matrix->starts ? 0 : line * other->count * matrix->valueSize),
      .indices = memory + matrix->indices,
      .starts = (const uint32_t *)(memory + matrix->starts) + line,
      .ends = (const uint32_t *)(memory + matrix->starts + matrix->gap) + line + 1,
      .value_size = matrix->valueSize,
      .index_size = matrix->indexSize,
      .unit = matrix->unit,
      .width = other->width,
      .other = other,
      .rows = FLOATS(other->rows),
      .squares = FLOATS(other->squares),
      .lines = FLOATS(given[2]),
      .neg = FLOATS(given[4]),
      .curvature = FLOATS(given[5]),
      .losses = (double *)FLOATS(given[6]),
      .lanes = given[7],
      .by_residuals = given[6] && ((const Method *)(memory + other->method))->byResiduals,
  };
  if (matrix->starts) sparse_pass(pass);
  else dense_pass(pass);
}

static void run_multiply(uint8_t *memory, const uint32_t *given) {
  multiply(FLOATS(given[0]), FLOATS(given[1]), FLOATS(given[2]), given[3] / 4, FLOATS(given[4]),
           given[5], given[6], given[7]);
}

// The rank × rank product, repeated with a bound: see `iterate` in ../assembly/inner-steps.ts.
static void run_iterate(uint8_t *memory, const uint32_t *given) {
  const size_t rank = given[3], width = given[4], size = width * LINES;
  float *x = (float *)(memory + given[0]), *drive = (float *)(memory + given[1]), momentum;
  float *lowest = drive + size, *biases = lowest + size, *next = biases + size;
  memcpy(&momentum, given + MOMENTUM_ARGUMENT, 4);
  for (uint32_t step = 0; step < given[5]; step++) {
    multiply(next, biases, FLOATS(given[2]), width, x, width, rank, given[7]);
    for (size_t at = 0; at < size; at += LANES) {
      AT(biases + at) = AT(drive + at) - AT(x + at) * momentum;
      AT(x + at) = AT_LEAST(AT(next + at), AT(lowest + at));
    }
  }
}

#define QUOTED(name) #name
#define TEXT(name) QUOTED(name)
const Passes NAME = {TEXT(NAME), {run_pass, run_multiply, run_iterate}};
