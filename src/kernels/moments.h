// The mean and variance of I and of Q in each short slice of the samples.
#pragma once
#include "scan.h"

typedef struct {
  float mean_i, mean_q, variance_i, variance_q;
} Moments;

typedef struct {
  SamplesRef samples;
  // The last slice may be shorter.
  int32_t slice;
  offset result;
} MomentsJob;

INLINE float value_at(const uint8_t *bytes, int at, int type) {
  if (type == FLOAT32) return ((const float *)bytes)[at];
  if (type == INT16) return ((const int16_t *)bytes)[at];
  return type == UINT8 ? bytes[at] : ((const int8_t *)bytes)[at];
}

// Sums are taken about the median of three values, which follows a strong DC but not a pulse.
INLINE vec pivot_of(const uint8_t *bytes, int count, int part, int type, int complex) {
  vec a = splat(value_at(bytes, part, type)),
      b = splat(value_at(bytes, (count / 3 << complex) + part, type)),
      c = splat(value_at(bytes, ((count - 1) << complex) + part, type));
  return vmax(vmin(a, b), vmin(vmax(a, b), c));
}

INLINE vec pair_sums(vec a, vec b) { return evens(a, b) + odds(a, b); }

INLINE void tally(cvec x, cvec *sum, cvec *squares, int complex) {
  sum->re += x.re, squares->re += x.re * x.re;
  if (complex) sum->im += x.im, squares->im += x.im * x.im;
}

INLINE Moments moments_of(const uint8_t *bytes, int count, int type, int complex) {
  cvec pivot = {pivot_of(bytes, count, 0, type, complex),
                complex ? pivot_of(bytes, count, 1, type, complex) : splat(0)};
  size_t size = value_bytes(type) << complex;
  // Two of each, since a sum waits on its own result.
  cvec sum = {{0}, {0}}, squares = sum, other_sum = sum, other_squares = sum;
  int at = 0;
  for (; at + 2 * LANES <= count; at += 2 * LANES) {
    tally(sub(read_codes(bytes + at * size, type, complex), pivot), &sum, &squares, complex);
    tally(sub(read_codes(bytes + (at + LANES) * size, type, complex), pivot), &other_sum,
          &other_squares, complex);
  }
  for (; at < count; at += LANES) {
    cvec x = read_padded((Samples){bytes, type, complex}, at, count, pivot, type, complex);
    tally(sub(x, pivot), &sum, &squares, complex);
  }
  sum = add(sum, other_sum), squares = add(squares, other_squares);
  // The four totals end up in the first four lanes.
  vec all = pair_sums(pair_sums(sum.re, sum.im), pair_sums(squares.re, squares.im));
  UNROLL for (int left = LANES; left > 4; left /= 2) all = pair_sums(all, all);
  all /= (float)count;
  return (Moments){pivot.re[0] + all[0], pivot.im[0] + all[1], all[2] - all[0] * all[0],
                   all[3] - all[1] * all[1]};
}

INLINE void each_slice(const MomentsJob *job, const uint8_t *bytes, Moments *result, int type,
                       int complex) {
  size_t size = value_bytes(type) << complex;
  for (int at = 0; at < job->samples.count; at += job->slice)
    *result++ =
        moments_of(bytes + at * size, imin(job->slice, job->samples.count - at), type, complex);
}

static void moments_task(Heap *heap, const MomentsJob *job, int task) {
  require(heap,
          task == 0 && within(job->samples.count, 1, 1 << 22) && within(job->slice, 1, 1 << 22));
  if (heap->refused) return;
  Samples samples = claim_samples(heap, job->samples, job->samples.count);
  Moments *result = CLAIM(Moments, job->result, (job->samples.count + job->slice - 1) / job->slice);
  if (heap->refused) return;
#define MOMENTS_AS(type, complex) each_slice(job, samples.bytes, result, type, complex)
  WITH_FORMAT(samples, MOMENTS_AS)
#undef MOMENTS_AS
}
