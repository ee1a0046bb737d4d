// One long FFT by the four-step method: the frame is a matrix whose columns go through lane
// FFTs, are twiddled and transposed, and go through lane FFTs again.
#pragma once
#include "lane-fft.h"
#include "samples.h"

// The frame has `rows` rows of `columns` samples; both are multiples of 16.
typedef struct {
  int32_t rows, columns;
  offset row_twiddles, column_twiddles, strip_twiddles, lane_twiddles;
} WideFftRef;

typedef struct {
  int length;
  LaneFft first, second;
  // W^(k × column) as W^(k × the strip's first column) × W^(k × lane): a table LANES times smaller.
  const cfloat *strip_twiddles;
  const cvec *lane_twiddles;
  cvec *work, *strip;
} WideFft;

INLINE WideFft claim_wide_fft(Heap *heap, WideFftRef ref) {
  int64_t length = (int64_t)ref.rows * ref.columns;
  require(heap, ref.rows % 16 == 0 && ref.columns % 16 == 0 && within(length, 256, MAX_COUNT / 4));
  WideFft fft = {.length = heap->refused ? 256 : (int)length};
  fft.first = claim_lane_fft(heap, ref.rows, ref.row_twiddles, 1);
  fft.second = claim_lane_fft(heap, ref.columns, ref.column_twiddles, 1);
  fft.strip_twiddles = CLAIM(cfloat, ref.strip_twiddles, length / LANES);
  fft.lane_twiddles = CLAIM(cvec, ref.lane_twiddles, ref.rows);
  fft.work = SCRATCH(cvec, imax(ref.rows, ref.columns));
  fft.strip = SCRATCH(cvec, ref.rows);
  return fft;
}

// The first pass of a strip's lane FFT, straight from the samples.
INLINE void read_pass_as(const WideFft *fft, const uint8_t *bytes, const float *window, int type,
                         int complex) {
  size_t span = fft->first.length / 8, columns = fft->second.length;
  const cfloat *twiddles = fft->first.twiddles;
  cvec *work = fft->work;
  for (size_t j = 0; j < span; j++) {
    cvec x[8];
    UNROLL for (int turn = 0; turn < 8; turn++) {
      int leg = turn % 4 * 2 + turn / 4;  // As dft8 needs them.
      x[leg] = now(read_row(bytes, (j + leg * span) * columns, window, type, complex));
    }
    twiddle_butterfly(x, 8, work, j, span, twiddles, 1);
  }
}

OUTLINE void read_pass(const WideFft *fft, Samples samples, size_t first, const float *window) {
  const uint8_t *bytes = samples.bytes + first * (value_bytes(samples.type) << samples.complex);
#define READ(type, complex)                                 \
  (window ? read_pass_as(fft, bytes, window, type, complex) \
          : read_pass_as(fft, bytes, NULL, type, complex))
  WITH_FORMAT(samples, READ)
#undef READ
}

// The first three steps. Each strip of LANES rows then lies in one piece in `matrix`.
// `window` may be null. If `matrix` `is_cold`, it is asked for a strip ahead.
OUTLINE void transform_columns(const WideFft *fft, Samples samples, size_t first,
                               const float *window, cvec *matrix, int is_cold) {
  size_t rows = fft->first.length, columns = fft->second.length;
  cvec *work = fft->work, *strip = fft->strip;
  for (size_t column = 0; column < columns; column += LANES) {
    read_pass(fft, samples, first + column, window ? window + column : NULL);
#define FIXED(n) \
  case n: last_pass_as(work, 8, n / 8, STORE_COMPLEX, strip, 1); break;
    switch (rows) {
      FIXED_LENGTHS(FIXED)
      default: finish_lane_fft(fft->first, work, STORE_COMPLEX, strip, 1);
    }
#undef FIXED
    const cfloat *strip_twiddles = fft->strip_twiddles + column / LANES * rows;
    const cvec *lane_twiddles = fft->lane_twiddles;
    for (size_t k = 0; k < rows; k += LANES) {
      cvec *to = matrix + k / LANES * columns + column;
      if (is_cold) prefetch((uintptr_t)(to + LANES), LANES * sizeof(cvec));
      cvec twiddled[LANES];
      UNROLL for (int i = 0; i < LANES; i++) {
        twiddled[i] =
            now(rotate(multiply(strip[k + i], lane_twiddles[k + i]), strip_twiddles[k + i]));
      }
      transpose_complex(twiddled, 1, to, 1);
    }
  }
}

// Adds the power of each bin to `power`, in order. It writes over `matrix`.
INLINE void add_power_spectrum(const WideFft *fft, Samples samples, size_t first,
                               const float *window, cvec *matrix, vec *power) {
  transform_columns(fft, samples, first, window, matrix, 0);
  int strips = fft->first.length / LANES;
  for (int strip = 0; strip < strips; strip++, matrix += fft->second.length)
    lane_fft(fft->second, matrix, matrix, ADD_POWER, power + strip, strips);
}

// Each vector of `bins` has LANES neighbours, but the vectors are in the order of `place_of`.
INLINE void wide_fft(const WideFft *fft, Samples samples, size_t first, cvec *bins) {
  fetch_samples(samples, first, fft->length);
  transform_columns(fft, samples, first, NULL, bins, 1);
  for (int strip = 0; strip < fft->first.length / LANES; strip++, bins += fft->second.length)
    lane_fft(fft->second, bins, fft->work, STORE_COMPLEX, bins, 1);
}

// Where `wide_fft` leaves the bins from vector × LANES. Storing them in order would take half as
// long again.
INLINE int place_of(int vector, int rows, int length) {
  int strips = rows / LANES;
  return vector % strips * (length / rows) + vector / strips;
}

typedef struct {
  SamplesRef samples;
  WideFftRef fft;
  int32_t hop;
  offset spectra;
} TransformJob;

// Task: one frame, into its place in `spectra`.
static void transform_task(Heap *heap, const TransformJob *job, int frame) {
  WideFft fft = claim_wide_fft(heap, job->fft);
  require(heap, job->hop > 0);
  int64_t first = (int64_t)frame * job->hop, blocks = fft.length / LANES;
  Samples samples = claim_samples(heap, job->samples, first + fft.length);
  cvec *spectra = CLAIM(cvec, job->spectra, (frame + 1) * blocks);
  if (heap->refused) return;
  wide_fft(&fft, samples, first, spectra + frame * blocks);
}
