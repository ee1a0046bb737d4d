// What the health of the input is judged from: its extremes, and how many values lie beyond two
// levels.
#pragma once
#include "samples.h"

// A value larger than this would overflow a power, so it counts as not finite.
#define LARGEST_VALUE 1e9f

typedef struct {
  float low_i, high_i, low_q, high_q, not_finite;
} Extremes;

typedef struct {
  SamplesRef samples;
  // With `counting`, the result is two floats: the values ≤ low, and the values ≥ high.
  int32_t counting;
  float low, high;
  offset result;
} ScanJob;

typedef int16_t short_vec __attribute__((vector_size(4 * LANES), aligned(1), may_alias));

// Compilers do not see that a comparison and a blend are one instruction.
#if LANES == 16
#define SHORT_OP(name, a, b) _mm512_##name##_epi16((__m512i)a, (__m512i)b)
#elif LANES == 8
#define SHORT_OP(name, a, b) _mm256_##name##_epi16((__m256i)a, (__m256i)b)
#elif defined(__SSE2__)
#define SHORT_OP(name, a, b) _mm_##name##_epi16((__m128i)a, (__m128i)b)
#elif defined(__aarch64__)
#define SHORT_OP(name, a, b) v##name##q_s16((int16x8_t)a, (int16x8_t)b)
#else
#define SHORT_OP(name, a, b) wasm_i16x8_##name((v128_t)a, (v128_t)b)
#endif

// The samples from `at`; past the last, the lanes repeat `filler`.
INLINE cvec read_padded(Samples samples, int at, int count, cvec filler, int type, int complex) {
  size_t size = value_bytes(type) << complex;
  if (at + LANES <= count) return read_codes(samples.bytes + at * size, type, complex);
  cvec copy = {{0}, {0}};
  for (size_t i = 0; i < (count - at) * size; i++)
    ((uint8_t *)&copy)[i] = samples.bytes[at * size + i];
  cvec x = read_codes((const uint8_t *)&copy, type, complex);
  for (int lane = count - at; lane < LANES; lane++)
    x.re[lane] = filler.re[0], x.im[lane] = filler.im[0];
  return x;
}

typedef struct {
  cvec low, high;
  ivec finite;
} Bounds;

INLINE void widen(Bounds *bounds, cvec low, cvec high, int type) {
  bounds->low = (cvec){vmin(bounds->low.re, low.re), vmin(bounds->low.im, low.im)};
  bounds->high = (cvec){vmax(bounds->high.re, high.re), vmax(bounds->high.im, high.im)};
  if (type != FLOAT32) return;
  bounds->finite &= (ivec)(vabs(low.re) <= LARGEST_VALUE) & (ivec)(vabs(low.im) <= LARGEST_VALUE);
}

// The type of the fastest sources is bounded as it is, with no conversion. Returns the samples
// done.
INLINE int bound_int16(const uint8_t *bytes, int count, int complex, Bounds *bounds) {
  int per_vector = 2 * LANES >> complex, vectors = count / per_vector;
  if (vectors == 0) return 0;
  const short_vec *values = (const short_vec *)bytes;
  short_vec ends[2] = {values[0], values[0]};
  for (int i = 1; i < vectors; i++) {
    ends[0] = (short_vec)SHORT_OP(min, values[i], ends[0]);
    ends[1] = (short_vec)SHORT_OP(max, values[i], ends[1]);
  }
  for (int at = 0; at < per_vector; at += LANES) {
    const uint8_t *low = (const uint8_t *)ends + (at << (1 + complex));
    widen(bounds, read_codes(low, INT16, complex),
          read_codes(low + sizeof(short_vec), INT16, complex), INT16);
  }
  return vectors * per_vector;
}

INLINE void find_extremes(Samples samples, int count, Extremes *result, int type, int complex) {
  cvec first = read_padded(samples, 0, 1, (cvec){{0}, {0}}, type, complex);
  cvec filler = {splat(first.re[0]), splat(first.im[0])};
  Bounds bounds = {filler, filler, ~(ivec){0}};
  int at = type == INT16 ? bound_int16(samples.bytes, count, complex, &bounds) : 0;
  for (; at + LANES <= count; at += LANES) {
    cvec x = read_codes(samples.bytes + at * (value_bytes(type) << complex), type, complex);
    widen(&bounds, x, x, type);
  }
  cvec last = read_padded(samples, at, count, filler, type, complex);
  widen(&bounds, last, last, type);
  *result = (Extremes){-highest_lane(-bounds.low.re)[0], highest_lane(bounds.high.re)[0],
                       -highest_lane(-bounds.low.im)[0], highest_lane(bounds.high.im)[0],
                       highest_lane(where(~bounds.finite, splat(1)))[0]};
}

INLINE void count_beyond(const ScanJob *job, Samples samples, float *result, int type,
                         int complex) {
  cvec neither = {splat(__builtin_nanf("")), splat(__builtin_nanf(""))};
  ivec below = {0}, above = {0};
  for (int at = 0; at < job->samples.count; at += LANES) {
    cvec x = read_padded(samples, at, job->samples.count, neither, type, complex);
    below -= (ivec)(x.re <= job->low), above -= (ivec)(x.re >= job->high);
    if (complex) below -= (ivec)(x.im <= job->low), above -= (ivec)(x.im >= job->high);
  }
  result[0] = result[1] = 0;
  for (int lane = 0; lane < LANES; lane++) result[0] += below[lane], result[1] += above[lane];
}

static void scan_task(Heap *heap, const ScanJob *job, int task) {
  // The bound keeps the counts exact in a float.
  require(heap, task == 0 && within(job->samples.count, 1, 1 << 22));
  Samples samples = claim_samples(heap, job->samples, job->samples.count);
  Extremes *result = CLAIM(Extremes, job->result, 1);
  if (heap->refused) return;
#define EXTREMES(type, complex) find_extremes(samples, job->samples.count, result, type, complex)
#define COUNT(type, complex) count_beyond(job, samples, (float *)result, type, complex)
  if (job->counting)
    WITH_FORMAT(samples, COUNT)
  else
    WITH_FORMAT(samples, EXTREMES)
#undef EXTREMES
#undef COUNT
}
