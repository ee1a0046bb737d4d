// The CISPR 16-1-1 quasi-peak and average detectors, and the meter that both drive.
#pragma once
#include "vector.h"

// The diode's recursion waits on its own result, so this many vectors of channels take turns.
#define INTERLEAVE 4

typedef struct {
  // A sample charges the capacitor by A d^1.5 (c0 + c1 d + c2 d²), with d = 1 − U/A. The second
  // row is for half a sample.
  float charge[2][3];
  // Once a tick: the capacitor keeps `discharge` of its voltage, the meter's poles move
  // `pole` of the way, and the gains bring a steady sine to its own amplitude.
  float discharge, pole, quasi_peak_gain, average_gain;
} Meters;

// What one vector of channels keeps. A meter is its input, two poles and its highest deflection.
enum { INPUT, FIRST_POLE, SECOND_POLE, DEFLECTION, METER_SLOTS };
enum {
  QUASI_PEAK_METER = 0,
  AVERAGE_METER = METER_SLOTS,
  PEAK_HELD = 2 * METER_SLOTS,
  CISPR_SLOTS
};

// Added to every power: keeps silence from dividing by zero, and from decaying into denormals.
#define POWER_FLOOR 1e-20f

INLINE void add_to_average(vec *state, const vec *power, int from, int to) {
  vec sum = state[AVERAGE_METER + INPUT];
  for (int t = from; t < to; t++) sum += vsqrt(power[t] + POWER_FLOOR);
  state[AVERAGE_METER + INPUT] = sum;
}

// The envelope of one vector of channels, as the diode gets it.
typedef struct {
  // With `halves`, sample t is two, at t ∓ ¼, which together span the same time.
  const vec *power;
  int halves;
  vec highest;
} Feed;

// Bit n is set if power[n] is over `square` in any lane.
INLINE uint64_t over(const vec *power, int count, vec square) {
  uint64_t bits = 0;
  _Pragma("GCC unroll 4") for (int n = count - 1; n >= 0; n--) bits =
      2 * bits + any_above(power[n], square);
  return bits;
}

// Feeds up to 64 samples from output `from` to the channels of state[i × CISPR_SLOTS]. The
// capacitor only rises within a tick, so samples under it in every lane are left out. On noise,
// with 16 lanes, that is most of them.
INLINE void rectify_some(const Meters *meters, vec *state, const Feed *feeds, int from, int to) {
  static const vec silence = {0};
  vec voltage[INTERLEAVE];
  const vec *power[INTERLEAVE];
  uint64_t left[INTERLEAVE], any = 0;
  float c[INTERLEAVE][3];
  UNROLL for (int i = 0; i < INTERLEAVE; i++) {
    int halves = feeds[i].halves;
    voltage[i] = state[i * CISPR_SLOTS + QUASI_PEAK_METER + INPUT];
    vec square = voltage[i] * voltage[i];
    power[i] = feeds[i].power + (from << halves);
    left[i] = halves || any_above(feeds[i].highest, square)
                  ? over(power[i], (to - from) << halves, square)
                  : 0;
    any |= left[i];
    UNROLL for (int k = 0; k < 3; k++) c[i][k] = meters->charge[halves][k];
  }
  while (any) {
    any = 0;
    UNROLL for (int i = 0; i < INTERLEAVE; i++) {
      const vec *next = power[i] + __builtin_ctzll(left[i] | 1ull << 63);
      // Without a branch, which would be mispredicted for each channel.
      uintptr_t is_left = -(uintptr_t)(left[i] != 0);
      vec square = *(const vec *)(((uintptr_t)next & is_left) | ((uintptr_t)&silence & ~is_left)) +
                   POWER_FLOOR;
      any |= left[i] &= left[i] - 1;
      vec per_amplitude = vrsqrt(square);
      vec d = vmax(1.0f - voltage[i] * per_amplitude, splat(1e-8f));
      voltage[i] += square * per_amplitude * d * (c[i][0] + d * (c[i][1] + d * c[i][2])) * vsqrt(d);
    }
  }
  UNROLL for (int i = 0; i < INTERLEAVE; i++) state[i * CISPR_SLOTS + QUASI_PEAK_METER + INPUT] =
      voltage[i];
}

INLINE void rectify(const Meters *meters, vec *state, const Feed *feeds, int from, int to) {
  int most = 64;
  UNROLL for (int i = 0; i < INTERLEAVE; i++) most = imin(most, 64 >> feeds[i].halves);
  for (; from < to; from += most) rectify_some(meters, state, feeds, from, imin(to, from + most));
}

// Critically damped: two equal poles. `keep` is the share of the input that outlasts the tick.
INLINE void tick_meter(vec *meter, float gain, float pole, float keep) {
  meter[FIRST_POLE] += pole * (gain * meter[INPUT] - meter[FIRST_POLE]);
  meter[SECOND_POLE] += pole * (meter[FIRST_POLE] - meter[SECOND_POLE]);
  meter[DEFLECTION] = vmax(meter[DEFLECTION], meter[SECOND_POLE]);
  meter[INPUT] *= keep;
}

INLINE void tick(const Meters *meters, vec *state) {
  for (int i = 0; i < INTERLEAVE; i++, state += CISPR_SLOTS) {
    tick_meter(state + QUASI_PEAK_METER, meters->quasi_peak_gain, meters->pole, meters->discharge);
    tick_meter(state + AVERAGE_METER, meters->average_gain, meters->pole, 0);
  }
}
