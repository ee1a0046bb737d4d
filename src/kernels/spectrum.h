// RMS from power spectra: half-overlapped frames are summed into steps of time, smoothed across
// frequency to the filter's shape, and then slid through the one-millisecond window.
#pragma once
#include "sliding.h"
#include "wide-fft.h"

typedef struct {
  SamplesRef samples;
  WideFftRef fft;
  // Frame 0 starts at `first`, which is negative where the record starts inside it.
  int32_t first, hop, frames_per_step, frames;
  offset window;
  // The record spans [begin, end) of `samples`, and fades in and out over `fade_length` samples.
  int32_t begin, end, fade_length;
  offset fade;
  // Channel c is the sum of `taps` bins from first_bin + c × spacing, under `weights`.
  int32_t first_bin, spacing, taps, channels;
  offset weights, steps;
} SpectrumJob;

// The window of a frame that starts at `start` but is read from `read_at`, with the fades in it.
INLINE void fade_window(const SpectrumJob *job, const float *window, const float *fade, int length,
                        int64_t start, int64_t read_at, float *faded) {
  for (int n = 0; n < length; n++) {
    int64_t in_frame = read_at + n - start, since = read_at + n - job->begin,
            until = job->end - (read_at + n) - 1;
    float weight = in_frame < length && since >= 0 && until >= 0 ? window[in_frame] : 0;
    if (within(since, 0, job->fade_length - 1)) weight *= fade[since];
    if (within(until, 0, job->fade_length - 1)) weight *= fade[until];
    faded[n] = weight;
  }
}

INLINE void smooth_as_spaced(const SpectrumJob *job, size_t spacing, const float *power,
                             const vec *weights, vec *channels) {
  int taps = job->taps / LANES;
  for (vec *end = channels + job->channels / LANES; channels < end; power += LANES * spacing) {
    vec sums[LANES];
    UNROLL for (int lane = 0; lane < LANES; lane++) sums[lane] = splat(0);
    for (int tap = 0; tap < taps; tap++) {
      const float *bins = power + tap * LANES;
      UNROLL for (int lane = 0; lane < LANES; lane++) sums[lane] +=
          weights[tap] * *(const vec *)(bins + lane * spacing);
    }
    *channels++ = sum_each(sums);
  }
}

// Nearly every plan has a channel at every other bin.
OUTLINE void smooth(const SpectrumJob *job, const float *power, const vec *weights, vec *channels) {
  if (job->spacing == 2)
    smooth_as_spaced(job, 2, power, weights, channels);
  else
    smooth_as_spaced(job, job->spacing, power, weights, channels);
}

// Task: one step, into its row of `steps`.
static void spectrum_task(Heap *heap, const SpectrumJob *job, int step) {
  WideFft fft = claim_wide_fft(heap, job->fft);
  int length = fft.length;
  require(heap, within(job->hop, 1, length) && within(job->first, -length, 0) &&
                    within(job->first_bin, 0, length));
  require(heap, within(job->frames, 1, MAX_COUNT) && within(job->frames_per_step, 1, MAX_COUNT));
  require(heap, within(job->spacing, 1, 1 << 10) && within(job->taps, 16, 1 << 16) &&
                    job->taps % 16 == 0);
  require(heap, within(job->channels, 16, MAX_COUNT) && job->channels % 16 == 0);
  require(heap, (int64_t)step * job->frames_per_step < job->frames);
  if (heap->refused) return;
  int first = step * job->frames_per_step, last = imin(job->frames, first + job->frames_per_step);
  int64_t last_start = job->first + (int64_t)(last - 1) * job->hop;
  int64_t reach = job->first_bin + (int64_t)job->channels * job->spacing + job->taps;
  Samples samples = claim_samples(heap, job->samples, (last_start > 0 ? last_start : 0) + length);
  const float *window = CLAIM(float, job->window, length),
              *fade = CLAIM(float, job->fade, job->fade_length);
  const vec *weights = CLAIM(vec, job->weights, job->taps / LANES);
  float *steps = CLAIM(float, job->steps, (int64_t)(step + 1) * job->channels);
  cvec *matrix = SCRATCH(cvec, length / LANES);
  float *power = SCRATCH(float, reach > length ? reach : length), *faded = SCRATCH(float, length);
  if (heap->refused) return;

  for (int k = 0; k < length / LANES; k++) ((vec *)power)[k] = splat(0);
  for (int frame = first; frame < last; frame++) {
    int64_t start = job->first + (int64_t)frame * job->hop, read_at = start > 0 ? start : 0;
    int at_edge = start < 0 || start - job->begin < job->fade_length ||
                  job->end - start - length < job->fade_length;
    if (at_edge) fade_window(job, window, fade, length, start, read_at, faded);
    prefetch_samples(samples, read_at + length, imin(job->hop, 8192));
    add_power_spectrum(&fft, samples, read_at, at_edge ? faded : window, matrix, (vec *)power);
  }
  for (int k = length; k < reach; k += LANES) *(vec *)(power + k) = *(vec *)(power + k - length);
  smooth(job, power + job->first_bin, weights, (vec *)(steps + step * job->channels));
}

typedef struct {
  offset steps;
  int32_t count, channels, channels_per_task;
  Window window;
  offset state;
} SlideJob;

// Task: a stretch of channels, through `count` new steps.
static void slide_task(Heap *heap, const SlideJob *job, int task) {
  require(heap, within(job->count, 1, 1 << 16) && within(job->window.whole, 1, MAX_WINDOW_STEPS));
  require(heap,
          within(job->channels, 1, MAX_COUNT) && within(job->channels_per_task, 1, MAX_COUNT));
  require(heap, (int64_t)task * job->channels_per_task < job->channels);
  if (heap->refused) return;
  int vectors = job->channels / LANES, per_task = job->channels_per_task / LANES,
      slots = WINDOW_PAST + job->window.whole;
  const vec *steps = CLAIM(vec, job->steps, (int64_t)job->count * vectors);
  vec *state = CLAIM(vec, job->state, (int64_t)vectors * slots),
      *own = SCRATCH(vec, job->window.whole + job->count);
  if (heap->refused) return;
  for (int v = task * per_task; v < imin(vectors, (task + 1) * per_task); v++) {
    for (int i = 0; i < job->count; i++) own[job->window.whole + i] = steps[i * vectors + v];
    slide(job->window, state + v * slots, own, job->count);
  }
}
