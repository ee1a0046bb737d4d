// LANES separate FFTs at once, one in each lane, so that no butterfly needs a shuffle.
// Decimation in frequency, in place. The length is 8 × 2^a 3^b 5^c, and at least 16.
// The first pass reads the caller's input and the last writes its output, to save two trips.
#pragma once
#include "butterfly.h"
#include "heap.h"

#define MAX_LANE_FFT (1 << 17)

typedef struct {
  int length;
  // twiddles[k × twiddle_step] is exp(−2πik / length).
  const cfloat *twiddles;
  size_t twiddle_step;
} LaneFft;

// What the last pass does with bin k, at index k × stride of `to`.
typedef enum { STORE_COMPLEX, STORE_POWER, ADD_POWER } Output;

INLINE LaneFft claim_lane_fft(Heap *heap, int length, offset twiddles, int twiddle_step) {
  require(heap, within(length, 16, MAX_LANE_FFT) && length % 8 == 0);
  return (LaneFft){length, CLAIM(cfloat, twiddles, (int64_t)length * twiddle_step), twiddle_step};
}

// Finishes butterfly j of a pass, whose legs are `span` apart.
INLINE void twiddle_butterfly(cvec *x, int radix, cvec *work, int j, size_t span,
                              const cfloat *twiddles, size_t step) {
  dft(x, radix);
  work[j] = x[0];
  UNROLL for (int leg = 1; leg < radix; leg++) work[j + leg * span] =
      rotate(x[leg], twiddles[leg * j * step]);
}

INLINE void pass(const cvec *from, cvec *work, int radix, int span, const cfloat *twiddles,
                 size_t step) {
  for (int j = 0; j < span; j++) {
    cvec x[8];
    UNROLL for (int leg = 0; leg < radix; leg++) x[leg] = from[j + leg * (size_t)span];
    twiddle_butterfly(x, radix, work, j, span, twiddles, step);
  }
}

INLINE void put(cvec bin, Output output, void *to, size_t at) {
  if (output == STORE_COMPLEX) ((cvec *)to)[at] = bin;
  if (output == STORE_POWER) ((vec *)to)[at] = power_of(bin);
  if (output == ADD_POWER) ((vec *)to)[at] += power_of(bin);
}

INLINE void last_pass_as(const cvec *work, int blocks, int radix, Output output, void *to,
                         size_t stride) {
  int halves = radix == 6 || radix == 10 || (radix == 8 && LANES < 16) ? 2 : 1;
  for (int block = 0; block < blocks; block++, work += radix) {
    UNROLL for (int parity = 0; parity < halves; parity++) {
      cvec x[8];
      if (halves == 2) {
        half_dft(work, radix, parity, x);
      } else {
        UNROLL for (int leg = 0; leg < radix; leg++) x[leg] = work[leg];
        dft(x, radix);
      }
      UNROLL for (int k = parity; k < radix; k += halves) {
        cvec bin = x[halves == 2 ? half_dft_index(radix, k) : k];
        put(bin, output, to, (block + k * (size_t)blocks) * stride);
      }
    }
  }
}

INLINE void last_passes_as(cvec *work, int blocks, int radix, const cfloat *twiddles, size_t step,
                           Output output, void *to, size_t stride) {
  size_t bin_bytes = output == STORE_COMPLEX ? sizeof(cvec) : sizeof(vec);
  for (int block = 0; block < blocks; block++)
    pass(work + block * 4 * radix, work + block * 4 * radix, 4, radix, twiddles, step);
  for (int block = 0; block < blocks; block++, work += 4 * radix)
    last_pass_as(work, 4, radix, output, (char *)to + block * stride * bin_bytes, stride * blocks);
}

// Returns 0 if `length` is too long for one pass, or for one of radix 4 and another.
INLINE int last_passes(cvec *work, int blocks, int length, const cfloat *twiddles, size_t step,
                       Output output, void *to, size_t stride) {
#define ONE(n)                                         \
  case n:                                              \
    last_pass_as(work, blocks, n, output, to, stride); \
    return 1;
#define TWO(n) \
  case 4 * n: last_passes_as(work, blocks, n, twiddles, step, output, to, stride); return 1;
  switch (length) {
    ONE(2) ONE(3) ONE(4) ONE(5) ONE(6) ONE(8) ONE(10) TWO(3) TWO(4) TWO(5) TWO(6) TWO(8)
  }
#undef ONE
#undef TWO
  return 0;
}

// Transforms what a pass left: `blocks` blocks of `length`, whose bins interleave in the output.
OUTLINE void finish(cvec *work, int blocks, int length, const cfloat *twiddles, size_t step,
                    Output output, void *to, size_t stride) {
#define LAST(output) last_passes(work, blocks, length, twiddles, step, output, to, stride)
  if (output == STORE_COMPLEX ? LAST(STORE_COMPLEX)
      : output == STORE_POWER ? LAST(STORE_POWER)
                              : LAST(ADD_POWER))
    return;
#undef LAST
  int radix = length % 8 == 0 ? 8 : length % 4 == 0 ? 4 : length % 5 == 0 ? 5 : 3;
  if (length % radix) return;
  int span = length / radix;
  size_t bin_bytes = output == STORE_COMPLEX ? sizeof(cvec) : sizeof(vec);
  for (int block = 0; block < blocks; block++, work += length) {
#define MIDDLE(n) \
  case n: pass(work, work, n, span, twiddles, step); break;
    switch (radix) { MIDDLE(3) MIDDLE(4) MIDDLE(5) MIDDLE(8) }
#undef MIDDLE
    finish(work, radix, span, twiddles, step * radix, output,
           (char *)to + block * stride * bin_bytes, stride * blocks);
  }
}

// Follows a first pass of radix 8 into `work`.
INLINE void finish_lane_fft(LaneFft fft, cvec *work, Output output, void *to, size_t stride) {
  finish(work, 8, fft.length / 8, fft.twiddles, 8 * fft.twiddle_step, output, to, stride);
}

// With the length a constant, every address in the inner loops is a fixed offset.
#define FIXED_LENGTHS(f) f(32) f(48) f(64) f(80)

// `from` may be `work` or `to`; `to` may not be `work`.
OUTLINE void lane_fft(LaneFft fft, const cvec *from, cvec *work, Output output, void *to,
                      size_t stride) {
#define FIXED(n)                                         \
  case n:                                                \
    pass(from, work, 8, n / 8, fft.twiddles, 1);         \
    last_pass_as(work, 8, n / 8, ADD_POWER, to, stride); \
    return;
  if (output == ADD_POWER) {
    switch (fft.length) { FIXED_LENGTHS(FIXED) }
  }
#undef FIXED
  pass(from, work, 8, fft.length / 8, fft.twiddles, fft.twiddle_step);
  finish_lane_fft(fft, work, output, to, stride);
}
