// Many narrow channels from the spectra of overlapping frames, with the detectors fused in.
// The lanes hold channels. Each lane takes a run of neighbours, so that after one transposition
// every channel's bins are whole vectors.
#pragma once
#include "crest.h"
#include "meters.h"
#include "sliding.h"
#include "wide-fft.h"

enum {
  RUN_RMS = 1,
  RUN_PEAK = 2,
  RUN_QUASI_PEAK = 4,
  RUN_AVERAGE = 8,
  RUN_ENVELOPES = 16,
  RUN_ROUGH_PEAK = 32
};

typedef struct {
  offset spectra;
  int32_t bins, rows, frames;
  int32_t length;
  offset twiddles, weights;
  // Channel c starts at bin first_bin + c × spacing. A task has `run` channels in each lane.
  int32_t first_bin, spacing, run;
  // A frame gives `hop` outputs after its first `margin`; of all those, `outputs` are good.
  int32_t margin, hop, outputs;
  int32_t detectors;
  // Meters move, or a step of the sliding window ends, every `tick` outputs; `phase` have passed.
  int32_t tick, phase;
  // The record ends here, and so does the step in progress.
  int32_t last;
  Meters meters;
  Window window;
  offset state;
  // With RUN_ENVELOPES: frames × hop powers for each vector of channels, for meters outside the C.
  offset envelopes;
} ChannelJob;

// Lane l of gathered[k] becomes bin k of the vectors at places[l × stride] and on.
OUTLINE void gather(const cvec *spectrum, const int *places, size_t stride, int count,
                    cvec *gathered) {
  for (int block = 0; block < count; block++, places++, gathered += LANES) {
    vec rows[LANES];
    UNROLL for (int i = 0; i < LANES; i++) rows[i] = spectrum[places[i * stride]].re;
    transpose(rows);
    UNROLL for (int i = 0; i < LANES; i++) gathered[i].re = rows[i];
    UNROLL for (int i = 0; i < LANES; i++) rows[i] = spectrum[places[i * stride]].im;
    transpose(rows);
    UNROLL for (int i = 0; i < LANES; i++) gathered[i].im = rows[i];
  }
}

// A frame whose highest power is so many times its mean holds pulses. Noise seldom gets there.
#define PULSED 10.0f

// The highest of `count` powers, and their sum.
INLINE vec survey(const vec *power, int count, vec *sum) {
  vec high[2] = {{0}, {0}}, sums[2] = {{0}, {0}};
  const vec *end = power + count;
  for (; power + 8 <= end; power += 8) {
    UNROLL for (int i = 0; i < 2; i++) {
      const vec *four = power + 4 * i;
      high[i] = vmax(high[i], vmax(vmax(four[0], four[1]), vmax(four[2], four[3])));
      sums[i] += (four[0] + four[1]) + (four[2] + four[3]);
    }
  }
  for (; power < end; power++) high[0] = vmax(high[0], *power), sums[0] += *power;
  *sum = sums[0] + sums[1];
  return vmax(high[0], high[1]);
}

// Lanes with no pulses get each whole sample twice, so that none depends on its neighbours.
OUTLINE void take_halves(const Crests *c, int count, ivec pulsed, vec *halves) {
  shifted_envelope(c->filter, 1, c->bins, c->work, c->fine);
  shifted_envelope(c->filter, 3, c->bins, c->work, c->fine);
  for (int t = c->from; t < c->from + count; t++) {
    vec whole = where(~pulsed, c->power[t]);
    *halves++ = whole + where(pulsed, c->fine[QUARTERS * t - 1]);
    *halves++ = whole + where(pulsed, c->fine[QUARTERS * t + 1]);
  }
}

// The diode conducts only over the top of a pulse, which whole samples may hit or miss. A train of
// pulses can do either every time, so frames that hold pulses are fed at half samples.
INLINE Feed feed_of(const Crests *c, int count, vec highest, vec sum, vec voltage, vec *halves) {
  vec least = PULSED / count * sum;
  // A crest may stand a third above its samples.
  if (!any_above(highest, vmax(least, 0.75f * voltage * voltage)))
    return (Feed){c->power + c->from, 0, highest};
  take_halves(c, count, (ivec)(highest > least), halves);
  return (Feed){halves, 1, highest};
}

// `powers` has the whole samples of each feed, from its first good one.
OUTLINE void run_meters(const ChannelJob *job, vec *state, const vec *powers, const Feed *feeds,
                        int count, int phase) {
  for (int t = 0; t < count;) {
    int end = imin(count, t + job->tick - phase);
    for (int i = 0; i < INTERLEAVE && job->detectors & RUN_AVERAGE; i++)
      add_to_average(state + i * CISPR_SLOTS, powers + i * job->length, t, end);
    if (job->detectors & RUN_QUASI_PEAK) rectify(&job->meters, state, feeds, t, end);
    if (phase + end - t == job->tick) tick(&job->meters, state);
    t = end, phase = 0;
  }
}

OUTLINE void run_rms(const ChannelJob *job, vec *state, const vec *power, int count, int phase,
                     int last, vec *steps) {
  vec partial = state[WINDOW_PARTIAL], *next = steps + job->window.whole;
  for (int t = 0; t < count && job->tick == 1; t++) *next++ = power[t];
  for (int t = 0; t < count && job->tick > 1; t++) {
    partial += power[t];
    if (++phase < job->tick && !(last && t == count - 1)) continue;
    *next++ = partial;
    partial = splat(0), phase = 0;
  }
  state[WINDOW_PARTIAL] = partial;
  slide(job->window, state, steps, next - steps - job->window.whole);
}

INLINE void check_channel_job(Heap *heap, const ChannelJob *job) {
  require(heap, within(job->bins, 256, MAX_COUNT) && job->bins % 16 == 0 &&
                    within(job->frames, 1, 1 << 12));
  require(heap, within(job->first_bin, 0, job->bins) && within(job->spacing, 1, 1 << 10));
  require(heap, within(job->run, 1, 1 << 8) && job->run % INTERLEAVE == 0);
  require(heap, within(job->margin, 2, 1 << 16) &&
                    within(job->hop, 1, job->length - 2 * (int64_t)job->margin - 1));
  require(heap, within(job->tick, 1, MAX_COUNT) && within(job->phase, 0, job->tick - (int64_t)1));
  require(heap, within(job->outputs, 1, MAX_COUNT) &&
                    within(job->window.whole, job->detectors & RUN_RMS, MAX_WINDOW_STEPS));
  require(heap, within(job->rows, 16, job->bins) && job->rows % 16 == 0);
  if (!heap->refused)
    require(heap, job->run * job->spacing % LANES == 0 && job->bins % job->rows == 0);
}

static void channel_task(Heap *heap, const ChannelJob *job, int task) {
  Filter filter = claim_filter(heap, job->length, job->twiddles, job->weights);
  check_channel_job(heap, job);
  if (heap->refused) return;
  int length = job->length, blocks = job->bins / LANES, rms = job->detectors & RUN_RMS;
  int slots = rms ? WINDOW_PAST + job->window.whole : CISPR_SLOTS, stride = job->run * job->spacing;
  int first_bin = (job->first_bin + (int64_t)task * LANES * stride) % job->bins;
  int gathered_blocks =
      (first_bin % LANES + stride - job->spacing + filter_taps(length) + LANES - 1) / LANES;
  const cvec *spectra = CLAIM(cvec, job->spectra, (int64_t)job->frames * blocks);
  vec *states = CLAIM(vec, job->state, (int64_t)(task + 1) * job->run * slots);
  cvec *gathered = SCRATCH(cvec, gathered_blocks * LANES), *work = SCRATCH(cvec, length);
  vec *powers = SCRATCH(vec, INTERLEAVE * length),
      *spare = SCRATCH(vec, QUARTERS * length + job->window.whole);
  int place_count = (LANES - 1) * (stride / LANES) + gathered_blocks,
      *places = SCRATCH(int, place_count);
  vec *halves = SCRATCH(vec, rms ? 0 : INTERLEAVE * 2 * length);
  if (heap->refused) return;
  int64_t room = job->detectors & RUN_ENVELOPES ? (int64_t)job->frames * job->hop : 0;
  vec *envelopes = CLAIM(vec, job->envelopes, (int64_t)(task + 1) * job->run * room);
  if (heap->refused) return;

  states += task * job->run * slots;
  Feed feeds[INTERLEAVE];
  for (int i = 0; i < place_count; i++) {
    places[i] = place_of((first_bin / LANES + i) % blocks, job->rows, job->bins);
    prefetch((uintptr_t)(spectra + places[i]), sizeof(cvec));
  }
  for (int frame = 0; frame < job->frames && frame * job->hop < job->outputs; frame++) {
    int left = job->outputs - frame * job->hop, count = imin(job->hop, left);
    int phase = (job->phase + frame * job->hop) % job->tick;
    const cvec *spectrum = spectra + frame * (size_t)blocks;
    gather(spectrum, places, stride / LANES, gathered_blocks, gathered);
    for (int channel = 0; channel < job->run; channel++) {
      const cvec *bins = gathered + first_bin % LANES + channel * job->spacing;
      int turn = channel % INTERLEAVE;
      vec *state = states + channel * slots, *power = powers + turn * length;
      // Another core may have written the spectra, so each channel asks for a part of the next.
      for (int i = channel; i < place_count; i += job->run)
        prefetch((uintptr_t)(spectrum + places[i]) + blocks * sizeof(cvec), sizeof(cvec));
      envelope(filter, bins, work, power);
      if (room) {
        vec *to = envelopes + (task * job->run + channel) * room + frame * job->hop;
        for (int t = 0; t < count; t++) to[t] = power[job->margin + t];
      }
      if (rms) {
        run_rms(job, state, power + job->margin, count, phase, job->last && left <= job->hop,
                spare);
        continue;
      }
      // Two outputs more than the hop, so that a crest on the seam has its neighbours in one frame.
      int end = job->margin + imin(job->hop + 2, left);
      Crests crests = {filter, bins, work, power, spare, job->margin, end, 0};
      vec sum, highest = survey(power + job->margin, count, &sum);
      if (job->detectors & (RUN_PEAK | RUN_ROUGH_PEAK)) {
        float room = job->detectors & RUN_PEAK ? CREST_ROOM : 1 / NEGLIGIBLE;
        vec top = vmax(highest, highest_of(power, 1, job->margin + count, end));
        state[PEAK_HELD] = hold_crests(&crests, top, state[PEAK_HELD], room, &(vec){0});
      }
      if (job->detectors & RUN_QUASI_PEAK) {
        feeds[turn] = feed_of(&crests, count, highest, sum, state[QUASI_PEAK_METER + INPUT],
                              halves + turn * 2 * length);
      }
      if (turn == INTERLEAVE - 1 && job->detectors & (RUN_QUASI_PEAK | RUN_AVERAGE))
        run_meters(job, state - turn * slots, powers + job->margin, feeds, count, phase);
    }
  }
}
