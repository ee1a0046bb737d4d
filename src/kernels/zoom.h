// Decimation by overlap-save: a stretch of a long FFT goes back through a short one.
#pragma once
#include "wide-fft.h"

typedef struct {
  SamplesRef samples;
  WideFftRef forward, inverse;
  // The output is centred on this bin, a multiple of 16. `weights` are in the inverse FFT's order.
  int32_t center_bin;
  offset weights;
  // Outputs dropped at each end of a frame, a multiple of 16.
  int32_t margin;
  offset output;
} ZoomJob;

// As interleaved I and Q. Swapping the two before and after makes a forward FFT an inverse one.
INLINE void store_swapped(cvec x, vec *to) {
  to[0] = zip_low(x.im, x.re);
  to[1] = zip_high(x.im, x.re);
}

// Task: one frame, into its place in `output`.
static void zoom_task(Heap *heap, const ZoomJob *job, int frame) {
  WideFft forward = claim_wide_fft(heap, job->forward),
          inverse = claim_wide_fft(heap, job->inverse);
  require(heap, forward.length % inverse.length == 0 && within(job->center_bin, 0, forward.length));
  require(heap, within(job->margin, 0, inverse.length / 4) && job->margin % 16 == 0);
  if (heap->refused) return;
  int wide = forward.length / LANES, narrow = inverse.length / LANES,
      kept = narrow - 2 * job->margin / LANES;
  int64_t first = (int64_t)frame * kept * LANES * (wide / narrow);
  Samples samples = claim_samples(heap, job->samples, first + forward.length);
  const vec *weights = CLAIM(vec, job->weights, narrow);
  vec *output = CLAIM(vec, job->output, (int64_t)(frame + 1) * 2 * kept),
      *chosen = SCRATCH(vec, 2 * narrow);
  cvec *bins = SCRATCH(cvec, wide);
  if (heap->refused) return;

  wide_fft(&forward, samples, first, bins);
  for (int k = 0; k < narrow; k++) {
    int vector = (job->center_bin / LANES + (k < narrow / 2 ? k : k - narrow + wide)) % wide;
    cvec x = bins[place_of(vector, forward.first.length, forward.length)];
    store_swapped((cvec){x.re * weights[k], x.im * weights[k]}, chosen + 2 * k);
  }
  wide_fft(&inverse, (Samples){(const uint8_t *)chosen, FLOAT32, 1}, 0, bins);
  for (int t = 0; t < kept; t++)
    store_swapped(bins[place_of(job->margin / LANES + t, inverse.first.length, inverse.length)],
                  output + 2 * (frame * kept + t));
}
