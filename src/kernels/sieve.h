// A cheap upper bound on the crests of many peak windows at once, from frames in time.
//
// A window is a wider one, its scout, followed by a Gaussian in time. So the scout's magnitude,
// smoothed by that Gaussian, is at least the window's, at any frequency near the scout's. The
// widest scout is the samples themselves. src/dsp/plans/sieve-plan.ts has the maths.
#pragma once
#include "heap.h"

// The smoothing works on this many outputs, and taps, at once.
#define SIEVE_BLOCK 8
#define SIEVE_TAPS 3

typedef struct {
  // Sieves that follow each other may share a scout, and then have the same `taps`.
  // The scout's output m is centred on sample first + m × hop. Its taps are w(n) e^(iωn) for n from
  // 0 to `reach`, and serve both +ω and −ω. With a reach of 0 it is the samples themselves.
  int32_t first, hop, count, reach;
  offset taps;
  // From output `skip`, each of `steps` gives `phases` bounds from `span`, and moves on by
  // `stride`.
  int32_t skip, steps, phases, span, stride;
  offset weights;
  // Between two bounds, the log of the smoothed magnitude rises over its chord by bend × u (1 − u).
  float bend;
  // What sampling and cutting the filters may hide, as a share of the loudest sample.
  float leak;
  // For each window, its gain over the scout at +ω, then for each that at −ω; 0 if it is too far.
  int32_t first_window, windows;
  offset gains;
} Sieve;

typedef struct {
  // Frames have so many zeros at each end.
  int pad, length;
  // The longest `count`, and `steps` × `phases`.
  int longest;
  vec *magnitudes, *smoothed;
} SieveRoom;

INLINE void check_sieve(Heap *heap, const Sieve *s, const SieveRoom *room) {
  require(heap, within(s->hop, 1, 1 << 16) && within(s->reach, 0, 1 << 16));
  require(heap,
          within(s->count, 2, room->longest) && s->count % 2 == 0 && (s->reach || s->hop == 1));
  require(heap, within(s->steps, 1, 1 << 16) && s->steps % SIEVE_BLOCK == 0);
  require(heap, within(s->phases, 1, 8) && within(s->span, 1, 1 << 16) &&
                    s->span % SIEVE_TAPS == 0 && within(s->stride, 1, 1 << 16));
  if (heap->refused) return;
  require(heap, s->first - (int64_t)s->reach >= -room->pad &&
                    s->first + (s->count - (int64_t)1) * s->hop + s->reach <
                        room->length + (int64_t)room->pad);
  require(heap, s->skip >= 0 &&
                    s->skip + (s->steps - (int64_t)1) * s->stride + s->span <= s->count &&
                    s->steps * s->phases <= room->longest);
}

INLINE vec magnitude(vec re, vec im) { return vsqrt(re * re + (im * im + 1e-20f)); }

INLINE void scout_as(const cfloat *restrict taps, const cvec *restrict x, int count, size_t hop,
                     int reach, vec *restrict magnitudes) {
  for (int m = 0; m < count; m += 2, x += 2 * hop) {
    cvec even[2], odd[2];
    UNROLL for (int i = 0; i < 2; i++) {
      even[i] = scale(x[i * hop], taps[0].re), odd[i] = (cvec){{0}, {0}};
    }
    _Pragma("GCC unroll 4") for (int n = 1; n <= reach; n++) {
      UNROLL for (int i = 0; i < 2; i++) {
        cvec after = (x + i * hop)[n], before = (x + i * hop)[-n];
        even[i] = add(even[i], scale(add(after, before), taps[n].re));
        odd[i] = add(odd[i], scale(sub(after, before), taps[n].im));
      }
    }
    UNROLL for (int i = 0; i < 2; i++) {
      magnitudes[m + i] = magnitude(even[i].re + odd[i].im, even[i].im - odd[i].re);
      magnitudes[count + m + i] = magnitude(even[i].re - odd[i].im, even[i].im + odd[i].re);
    }
  }
}

// The magnitudes at +ω, and `count` further on those at −ω. The widest scout is the commonest.
OUTLINE void scout(const Sieve *s, const cfloat *taps, const cvec *frames, vec *magnitudes) {
  const cvec *x = frames + s->first;
  if (s->reach == 0)
    for (int m = 0, count = s->count; m < count; m++) magnitudes[m] = magnitude(x[m].re, x[m].im);
  else if (s->hop == 2 && s->reach == 4)
    scout_as(taps, x, s->count, 2, 4, magnitudes);
  else
    scout_as(taps, x, s->count, s->hop, s->reach, magnitudes);
}

INLINE vec smooth_as(const Sieve *s, size_t stride, const float *restrict weights,
                     const vec *restrict magnitudes, vec *restrict smoothed) {
  vec highest[2] = {{0}, {0}};
  size_t phases = s->phases, span = s->span, steps = s->steps;
  for (size_t phase = 0; phase < phases; phase++, weights += span) {
    for (size_t step = 0; step < steps; step += SIEVE_BLOCK) {
      vec sums[SIEVE_BLOCK];
      UNROLL for (int i = 0; i < SIEVE_BLOCK; i++) sums[i] = splat(0);
      const vec *from = magnitudes + step * stride;
      // With a stride of 1, neighbouring taps share their loads.
      for (size_t tap = 0; tap < span; tap += SIEVE_TAPS, from += SIEVE_TAPS) {
        UNROLL for (int k = 0; k < SIEVE_TAPS; k++) {
          vec weight = splat(weights[tap + k]);
          UNROLL for (int i = 0; i < SIEVE_BLOCK; i++) sums[i] += weight * from[i * stride + k];
        }
      }
      UNROLL for (int i = 0; i < SIEVE_BLOCK; i++) {
        highest[i % 2] = vmax(highest[i % 2], sums[i]);
        if (smoothed) smoothed[(step + i) * phases + phase] = sums[i];
      }
    }
  }
  return vmax(highest[0], highest[1]);
}

// Returns the highest of the smoothed magnitudes, and stores them all unless `smoothed` is null.
OUTLINE vec smooth_in_time(const Sieve *s, const float *weights, const vec *magnitudes,
                           vec *smoothed) {
  if (s->stride > 1) return smooth_as(s, s->stride, weights, magnitudes, smoothed);
  return smoothed ? smooth_as(s, 1, weights, magnitudes, smoothed)
                  : smooth_as(s, 1, weights, magnitudes, NULL);
}

// At least exp(x), for x from 0 to 0.1.
INLINE vec exp_above(vec x) { return 1.0f + x * (1.0f + 0.52f * x); }

// The most that can lie between any two neighbours, which is exact for a lone impulse. With d the
// log of their ratio, it is the higher one times exp((bend − d)² / 4 bend) while d < bend.
OUTLINE vec highest_between(const Sieve *s, const vec *smoothed) {
  vec highest = {0};
  float bend = s->bend, per_bend = 0.25f / bend;
  for (int t = 1, end = s->steps * s->phases; t < end; t++) {
    vec a = smoothed[t - 1], b = smoothed[t];
    vec room = vmax(bend - 2.0f * vabs(a - b) / (a + b), splat(0));
    highest = vmax(highest, vmax(a, b) * exp_above(per_bend * room * room));
  }
  return highest;
}
