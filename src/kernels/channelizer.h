// Many narrow channels from the spectra of overlapping frames, with the detectors fused in.
// The lanes hold channels. Each lane takes a run of neighbours, so that after one transposition
// every channel's bins are whole vectors.
#pragma once
#include "crest.h"
#include "meters.h"
#include "samples.h"
#include "sliding.h"

enum { RUN_RMS = 1, RUN_PEAK = 2, RUN_QUASI_PEAK = 4, RUN_AVERAGE = 8, RUN_ENVELOPES = 16 };

typedef struct {
  offset spectra;
  int32_t bins, frames;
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

// Lane l of gathered[k] becomes bin first + l × stride + k; both are counted in vectors.
INLINE void gather(const cvec *spectrum, int blocks, int first, int stride, int count,
                   cvec *gathered) {
  int at[LANES];
  fetch(spectrum + first, imin(blocks - first, (LANES - 1) * stride + count) * sizeof(cvec));
  for (int lane = 0; lane < LANES; lane++) at[lane] = (first + lane * stride) % blocks;
  for (int block = 0; block < count; block++) {
    cvec rows[LANES];
    for (int lane = 0; lane < LANES; lane++) {
      rows[lane] = spectrum[at[lane]];
      if (++at[lane] == blocks) at[lane] = 0;
    }
    transpose_complex(rows, 1, gathered + block * LANES, 1);
  }
}

OUTLINE void run_meters(const ChannelJob *job, vec *state, const vec *power, int count, int phase) {
  for (int t = 0; t < count;) {
    int end = imin(count, t + job->tick - phase);
    if (!(job->detectors & RUN_AVERAGE))
      rectify(&job->meters, state, power, job->length, t, end, 1, 0);
    else if (!(job->detectors & RUN_QUASI_PEAK))
      rectify(&job->meters, state, power, job->length, t, end, 0, 1);
    else
      rectify(&job->meters, state, power, job->length, t, end, 1, 1);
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
  if (!heap->refused) require(heap, job->run * job->spacing % LANES == 0);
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
  if (heap->refused) return;
  int64_t room = job->detectors & RUN_ENVELOPES ? (int64_t)job->frames * job->hop : 0;
  vec *envelopes = CLAIM(vec, job->envelopes, (int64_t)(task + 1) * job->run * room);
  if (heap->refused) return;

  states += task * job->run * slots;
  for (int frame = 0; frame < job->frames && frame * job->hop < job->outputs; frame++) {
    int left = job->outputs - frame * job->hop, count = imin(job->hop, left);
    int phase = (job->phase + frame * job->hop) % job->tick;
    gather(spectra + frame * (size_t)blocks, blocks, first_bin / LANES, stride / LANES,
           gathered_blocks, gathered);
    for (int channel = 0; channel < job->run; channel++) {
      const cvec *bins = gathered + first_bin % LANES + channel * job->spacing;
      int turn = channel % INTERLEAVE;
      vec *state = states + channel * slots, *power = powers + turn * length;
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
      if (job->detectors & RUN_PEAK) {
        Crests crests = {filter, bins, work, power, spare, job->margin, end, 0};
        state[PEAK_HELD] = hold_crests(&crests, state[PEAK_HELD], &(vec){0});
      }
      if (turn == INTERLEAVE - 1 && job->detectors & (RUN_QUASI_PEAK | RUN_AVERAGE)) {
        run_meters(job, state - turn * slots, powers + job->margin, count, phase);
      }
    }
  }
}
