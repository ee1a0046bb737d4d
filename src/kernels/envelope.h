// The envelope of one channel in each lane: its bins, weighted by the filter, through a short
// inverse FFT. An inverse FFT is a forward one with re and im swapped, and power ignores the swap.
#pragma once
#include "lane-fft.h"

#define QUARTERS 4

typedef struct {
  // Its twiddles are those of four times its length, to shift the output by quarter samples.
  LaneFft fft;
  // 1.5 × length of them. The last third folds onto the first, which samples the filter's
  // output exactly where cutting its skirts off would ring.
  const float *weights;
} Filter;

INLINE int filter_taps(int length) { return length + length / 2; }

INLINE Filter claim_filter(Heap *heap, int length, offset twiddles, offset weights) {
  LaneFft fft = claim_lane_fft(heap, length, twiddles, QUARTERS);
  return (Filter){fft, CLAIM(float, weights, heap->refused ? 0 : filter_taps(length))};
}

// The first pass. A shift by `quarter` quarters of a sample turns bin j by j × quarter twiddles.
INLINE void weighted_pass(Filter filter, int span, int shifted, int quarter, const cvec *bins,
                          cvec *work) {
  const cfloat *turns = filter.fft.twiddles;
  for (int j = 0; j < span; j++) {
    cvec x[8];
    UNROLL for (int turn = 0; turn < 8; turn++) {
      int leg = turn % 4 * 2 + turn / 4;  // As dft8 needs them.
      size_t at = j + leg * (size_t)span, folded = at + 8 * (size_t)span;
      cvec sum = swap(scale(bins[at], filter.weights[at]));
      if (leg < 4) {
        cvec more = swap(scale(bins[folded], filter.weights[folded]));
        sum = add(sum, shifted ? rotate(more, turns[8 * span * quarter]) : more);
      }
      x[leg] = now(shifted ? rotate(sum, turns[at * quarter]) : sum);
    }
    twiddle_butterfly(x, 8, work, j, span, turns, QUARTERS);
  }
}

INLINE void envelope_as(Filter filter, int shifted, int quarter, const cvec *bins, cvec *work,
                        vec *power) {
  size_t stride = shifted ? QUARTERS : 1;
#define FIXED(n)                                                \
  case n:                                                       \
    weighted_pass(filter, n / 8, shifted, quarter, bins, work); \
    last_pass_as(work, 8, n / 8, STORE_POWER, power, stride);   \
    return;
  switch (filter.fft.length) { FIXED_LENGTHS(FIXED) }
#undef FIXED
  weighted_pass(filter, filter.fft.length / 8, shifted, quarter, bins, work);
  finish_lane_fft(filter.fft, work, STORE_POWER, power, stride);
}

// power[t] for every t of the frame.
OUTLINE void envelope(Filter filter, const cvec *bins, cvec *work, vec *power) {
  envelope_as(filter, 0, 0, bins, work, power);
}

// The power at t + quarter / 4, into fine[4 t + quarter].
OUTLINE void shifted_envelope(Filter filter, int quarter, const cvec *bins, cvec *work, vec *fine) {
  envelope_as(filter, 1, quarter, bins, work, fine + quarter);
}
