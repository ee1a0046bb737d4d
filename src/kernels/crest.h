// The highest power of an envelope, between its samples too.
//
// Samples up to 1.25 σ apart can miss a crest by 1.7 dB. So wherever their shape leaves room for
// one above the level held so far, the envelope is computed again at the half samples; if there
// is still room, at the quarters; and a parabola goes through each crest. Few frames need that.
#pragma once
#include "envelope.h"

// Within this of the held level a crest is not worth finding: 0.004 dB.
#define NEGLIGIBLE 1.001f

// No crest is higher than the highest sample times this.
#define CREST_ROOM 1.6f

// Of power[t × stride], for t in [from, to).
INLINE vec highest_of(const vec *power, int stride, int from, int to) {
  vec a = {0}, b = {0}, c = {0}, d = {0};
  int t = from;
  for (; t + 4 <= to; t += 4) {
    a = vmax(a, power[t * stride]), b = vmax(b, power[(t + 1) * stride]);
    c = vmax(c, power[(t + 2) * stride]), d = vmax(d, power[(t + 3) * stride]);
  }
  for (; t < to; t++) a = vmax(a, power[t * stride]);
  return vmax(vmax(a, b), vmax(c, d));
}

// What a crest near any of those samples could reach, from its slope and curvature. It covers a
// lone pulse at any offset, and two of opposite sign.
INLINE vec crest_bound(const vec *power, int from, int to) {
  const float room = 0.3f;
  vec bound = {0};
  for (int t = from; t < to; t++) {
    vec before = power[t - 1], after = power[t + 1];
    vec reach = (1 + room) * power[t] + room * vmax(before, after);
    bound = vmax(bound, reach - 2 * room * vmin(before, after));
  }
  return bound;
}

// Within 0.001 of log₂ x + 127, for x that is not denormal.
INLINE vec rough_log2(vec x) {
  vec m = (vec)(((ivec)x & 0x7fffff) | 0x3f800000) - 1.0f;
  vec line = __builtin_convertvector((ivec)x, vec) * 0x1p-23f;
  return line + (m - m * m) * (0.4228f - 0.1594f * m);
}

// A closer bound from the half samples, fine[2 t] for t in [from, to), as a `rough_log2`. The log
// of the power is a parabola, less a dip at each null. Between two samples it is taken to bend as
// much as at either, and by their difference more. That is exact for a lone pulse.
OUTLINE vec log_crest_bound(const vec *fine, int from, int to) {
  vec bound = {0}, at = rough_log2(fine[2 * from]), next = rough_log2(fine[2 * from + 2]);
  vec rise = next - at, bend = at - rough_log2(fine[2 * from - 2]) - rise;
  for (int t = from + 1; t < to; t++) {
    vec after = rough_log2(fine[2 * t + 2]), next_rise = after - next, next_bend = rise - next_rise;
    vec most = vmax(vmax(bend, next_bend) + vabs(bend - next_bend), splat(1e-6f));
    vec room = vmax(0.5f * most - vabs(rise), splat(0)) * vrsqrt(most);
    bound = vmax(bound, vmax(at, next) + 0.5f * room * room);
    at = next, next = after, rise = next_rise, bend = next_bend;
  }
  return bound;
}

// At quarter samples, no crest stands more than a tenth above its nearest one.
INLINE vec highest_parabola(const vec *power, int from, int to, vec held) {
  vec highest = {0}, worth_it = held * (1 / 1.1f);
  for (int t = from; t < to; t++) {
    if (!any_above(power[t], worth_it)) continue;
    vec rise = power[t] - power[t - 1], fall = power[t] - power[t + 1];
    vec gain = (rise - fall) * ((rise - fall) / (8.0f * vabs(rise + fall) + 1e-30f));
    highest = vmax(highest, power[t] + where((ivec)(vmin(rise, fall) >= 0.0f), gain));
  }
  return highest;
}

typedef struct {
  Filter filter;
  const cvec *bins;
  cvec *work;
  // The envelope at whole samples, and room for it at every quarter.
  const vec *power;
  vec *fine;
  // The good outputs; 1 ≤ from and to < length.
  int from, to;
  // All lanes are one channel, and share one level.
  int one_channel;
} Crests;

INLINE vec raise_to(vec held, vec level, const Crests *c) {
  return vmax(held, c->one_channel ? highest_lane(level) : level);
}

OUTLINE vec refine_crests(const Crests *c, vec held) {
  int from = c->from, last = c->to - 1;
  for (int t = from - 1; t <= last + 1; t++) c->fine[QUARTERS * t] = c->power[t];
  shifted_envelope(c->filter, 2, c->bins, c->work, c->fine);
  held = raise_to(held, highest_of(c->fine + 2, QUARTERS, from, last), c);
  if (!any_above(log_crest_bound(c->fine, 2 * from, 2 * last + 1), rough_log2(NEGLIGIBLE * held)))
    return held;
  shifted_envelope(c->filter, 1, c->bins, c->work, c->fine);
  shifted_envelope(c->filter, 3, c->bins, c->work, c->fine);
  return raise_to(held, highest_parabola(c->fine, QUARTERS * from + 1, QUARTERS * last, held), c);
}

// Returns `held` raised to the highest crest, given the `highest` good output. It looks no closer
// unless `room` times that is over the level. `bound` gets a level that no crest in a lane exceeds.
INLINE vec hold_crests(const Crests *c, vec highest, vec held, float room, vec *bound) {
  *bound = CREST_ROOM * highest;
  if (!any_above(room * highest, held)) return held;
  held = raise_to(held, highest, c);
  *bound = crest_bound(c->power, c->from, c->to);
  return any_above(*bound, NEGLIGIBLE * held) ? refine_crests(c, held) : held;
}
