// The bank of wide peak windows. It has few channels and no state but a maximum, so here the
// lanes hold frames. Sieves clear most frames in the time domain; the rest are gathered into full
// vectors, and transformed for the windows that they might raise.
#pragma once
#include "crest.h"
#include "samples.h"
#include "sieve.h"

// Equal crests would defeat any sieve. So a bound within this of the level, 0.02 dB, may stand for
// the crest: the reading is then the bound, and never low.
#define TOLERANCE 1.0046f

// A sieve that clears too little so many times in a row rests until a later job tries it again.
#define PATIENCE 3

typedef struct {
  int32_t length, first_bin;
  // Outputs this close to either end of a frame reach across it.
  int32_t margin;
  offset twiddles, weights;
  // If not 0, the windows on either side bound this one: by this times the mean of their crests.
  float slack;
} PeakWindow;

typedef struct {
  SamplesRef samples;
  // Samples of the record; fewer than `samples.count` only if that is less than one frame.
  int32_t valid;
  int32_t length;
  offset twiddles;
  // Bins repeated after the last, for windows that wrap around; and the longest window's length.
  int32_t wrap, longest;
  int32_t hop, first_frame, frames, frames_per_task, windows;
  offset table;
  int32_t sieves, sieve_pad, longest_sieve;
  offset sieve_table;
  // Each task fills a row of `rows`, starting from the highest of the last job's. A row has each
  // window's level, then each one's accepted bound, then 1 for each sieve that was of use.
  offset rows, last_rows;
  int32_t last_row_count;
  // No window's power exceeds the loudest sample's times this.
  float most_gain;
} PeakJob;

typedef struct {
  const PeakJob *job;
  Samples samples;
  LaneFft fft;
  const PeakWindow *table;
  const Sieve *sieves;
  SieveRoom room;
  cvec *frames, *bins;
  vec *power, *fine;
  float *levels, *accepted, *of_use;
  // For each sieve. `needed_close` says that its last frames needed the closer of its bounds.
  int *patience, *needed_close;
  // For each window: the lanes of `frames` that might raise it; whether most might; and whether
  // a waiting frame might.
  uint32_t *open, *dense, *wanted;
  int64_t waiting[LANES];
  int waiting_count;
} Bank;

// Raises `level` to the window's highest crest, and returns a bound on its crests in each frame.
INLINE vec run_window(Heap *heap, const Bank *bank, PeakWindow window, float *level) {
  const PeakJob *job = bank->job;
  Filter filter = claim_filter(heap, window.length, window.twiddles, window.weights);
  require(heap, window.length <= job->longest && within(window.margin, 2, window.length));
  if (heap->refused) return splat(0);
  require(heap, within(window.first_bin, 0, job->length + job->wrap - filter_taps(window.length)));
  if (heap->refused) return splat(0);
  int end = window.length;
  if (job->valid < job->length) end = (int64_t)job->valid * window.length / job->length;
  Crests crests = {filter,
                   bank->bins + window.first_bin,
                   (cvec *)(bank->power + job->longest),
                   bank->power,
                   bank->fine,
                   window.margin,
                   end - window.margin + 1,
                   1};
  envelope(filter, crests.bins, crests.work, bank->power);
  vec bound;
  // The closer bound is also worth its cost where it may spare the neighbouring windows.
  vec highest = highest_of(bank->power, 1, crests.from, crests.to);
  *level = hold_crests(&crests, highest, splat(*level), 1.2f * CREST_ROOM, &bound)[0];
  return bound;
}

// Transforms `frames`, and runs the windows that are `wanted`. The log of the highest power over
// time is convex in frequency, once the filter's own parabola is added (Hadamard's three-lines
// theorem). So a window between two others is seldom needed.
OUTLINE void run_windows(Heap *heap, const Bank *bank, const uint32_t *wanted) {
  const PeakJob *job = bank->job;
  lane_fft(bank->fft, bank->frames, bank->frames, STORE_COMPLEX, bank->bins, 1);
  for (int i = 0; i < job->wrap; i++) bank->bins[job->length + i] = bank->bins[i];
  vec unknown = splat(__builtin_inff()), below = unknown;
  for (int i = 0; i < job->windows; i++) {
    const PeakWindow *window = bank->table + i;
    if (window->slack > 0 && i + 1 < job->windows) continue;
    vec above = wanted[i] ? run_window(heap, bank, *window, bank->levels + i) : unknown;
    if (i > 0 && window[-1].slack > 0 && wanted[i - 1] &&
        any_above(0.5f * window[-1].slack * (below + above), splat(bank->levels[i - 1]))) {
      run_window(heap, bank, window[-1], bank->levels + i - 1);
    }
    below = above;
  }
}

INLINE void run_waiting(Heap *heap, Bank *bank) {
  for (int lane = bank->waiting_count; lane < LANES; lane++) bank->waiting[lane] = bank->waiting[0];
  read_columns(bank->samples, bank->waiting, bank->job->length, bank->frames);
  run_windows(heap, bank, bank->wanted);
  for (int i = 0; i < bank->job->windows; i++) bank->wanted[i] = 0;
  bank->waiting_count = 0;
}

// Closes the lanes that `amplitude` shows cannot raise a window. Returns those still open in any.
INLINE uint32_t close_lanes(Bank *bank, const Sieve *sieve, const float *gains, vec amplitude,
                            vec leak) {
  uint32_t left = 0;
  for (int k = 0; k < sieve->windows; k++) {
    int i = sieve->first_window + k;
    if (!bank->open[i] || !(gains[k] > 0)) continue;
    vec most = gains[k] * amplitude + leak, power = most * most, level = splat(bank->levels[i]);
    uint32_t over = bank->open[i] & lanes_above(power, level);
    uint32_t close_to = over & ~lanes_above(power, TOLERANCE * level);
    // A frame now and then costs less to transform than it would to raise the reading.
    if (lane_count(close_to) >= imax(2, LANES / 4)) {
      float bound = highest_lane(where((ivec)(power <= TOLERANCE * level), power))[0];
      if (bound > bank->accepted[i]) bank->accepted[i] = bound;
      over &= ~close_to;
    }
    left |= bank->open[i] = over;
  }
  return left;
}

typedef struct {
  uint32_t lanes;
  int windows;
} Open;

INLINE Open still_open(const uint32_t *open, int windows, const float *gains) {
  Open all = {0, 0};
  for (int i = 0; i < windows; i++) {
    if (!open[i] || !(gains[i] + gains[windows + i] > 0)) continue;
    all.lanes |= open[i], all.windows++;
  }
  return all;
}

INLINE void sift(Bank *bank, const Sieve *sieve, const float *weights, const float *gains,
                 vec loudest, int *needed_close) {
  const SieveRoom *room = &bank->room;
  vec leak = sieve->leak * vsqrt(loudest + 1e-20f);
  for (int side = 0; side < (sieve->reach ? 2 : 1); side++, gains += sieve->windows) {
    const vec *magnitudes = room->magnitudes + side * sieve->count + sieve->skip;
    vec *stored = *needed_close ? room->smoothed : NULL;
    vec most =
        smooth_in_time(sieve, weights, magnitudes, stored) * exp_above(splat(sieve->bend / 4));
    *needed_close = lane_count(close_lanes(bank, sieve, gains, most, leak)) > LANES / 4;
    if (!*needed_close) continue;
    if (!stored) smooth_in_time(sieve, weights, magnitudes, room->smoothed);
    close_lanes(bank, sieve, gains, highest_between(sieve, room->smoothed), leak);
  }
}

OUTLINE void run_sieves(Heap *heap, Bank *bank, vec loudest) {
  offset scouted = 0;
  for (int index = 0; index < bank->job->sieves; index++) {
    if (bank->patience[index] == 0) continue;
    Sieve sieve = bank->sieves[index];
    check_sieve(heap, &sieve, &bank->room);
    require(heap, within(sieve.windows, 1, bank->job->windows) &&
                      within(sieve.first_window, 0, bank->job->windows - (int64_t)sieve.windows));
    if (heap->refused) return;
    const cfloat *taps = CLAIM(cfloat, sieve.taps, sieve.reach + 1);
    const float *weights = CLAIM(float, sieve.weights, sieve.phases *sieve.span),
                *gains = CLAIM(float, sieve.gains, 2 * sieve.windows);
    if (heap->refused) return;
    const uint32_t *open = bank->open + sieve.first_window;
    Open before = still_open(open, sieve.windows, gains);
    // So few frames cost less to transform.
    if (lane_count(before.lanes) <= LANES / 8) continue;
    if (scouted != sieve.taps) scout(&sieve, taps, bank->frames, bank->room.magnitudes);
    scouted = sieve.taps;
    sift(bank, &sieve, weights, gains, loudest, bank->needed_close + index);
    Open after = still_open(open, sieve.windows, gains);
    int of_use = 2 * lane_count(after.lanes) <= lane_count(before.lanes) ||
                 2 * after.windows <= before.windows;
    bank->patience[index] = of_use ? PATIENCE : bank->patience[index] - 1;
    if (of_use) bank->of_use[index] = 1;
  }
}

// Frames past the end of the record slide back to end with it: a maximum does not mind overlap.
INLINE void run_frames(Heap *heap, Bank *bank, int first_frame) {
  const PeakJob *job = bank->job;
  int64_t starts[LANES], last_start = imax(0, job->valid - job->length);
  for (int lane = 0; lane < LANES; lane++) {
    int64_t start = (int64_t)(first_frame + lane) * job->hop;
    starts[lane] = start < last_start ? start : last_start;
  }
  vec loudest = read_columns(bank->samples, starts, job->length, bank->frames);
  prefetch_samples(bank->samples, (int64_t)(first_frame + LANES) * job->hop,
                   LANES * imin(job->hop, 512));
  uint32_t lanes = 0;
  // The quiet between two bursts needs not even a sieve.
  for (int i = 0; i < job->windows; i++)
    lanes |= bank->open[i] = lanes_above(job->most_gain * loudest, splat(bank->levels[i]));
  if (!lanes) return;
  run_sieves(heap, bank, loudest);
  // A window that most of these frames might raise runs at once.
  uint32_t dense = lanes = 0;
  for (int i = 0; i < job->windows; i++) {
    dense |= bank->dense[i] = lane_count(bank->open[i]) > LANES / 2;
    if (bank->dense[i]) bank->open[i] = 0;
    lanes |= bank->open[i];
  }
  if (dense) run_windows(heap, bank, bank->dense);
  for (; lanes; lanes &= lanes - 1) {
    int lane = __builtin_ctz(lanes);
    for (int i = 0; i < job->windows; i++) bank->wanted[i] |= bank->open[i] >> lane & 1;
    bank->waiting[bank->waiting_count++] = starts[lane];
    if (bank->waiting_count == LANES) run_waiting(heap, bank);
  }
}

INLINE void check_peak_job(Heap *heap, const PeakJob *job, int task) {
  require(heap, job->length % 16 == 0 && job->hop > 0 && within(job->wrap, 0, 2 * MAX_LANE_FFT));
  require(heap, within(job->frames, 1, MAX_COUNT) && within(job->frames_per_task, 1, MAX_COUNT));
  require(heap, within(job->longest, 16, MAX_LANE_FFT) && within(job->valid, 1, MAX_COUNT));
  require(heap, within(job->first_frame, 0, MAX_COUNT) && within(job->last_row_count, 0, 1 << 10));
  require(heap, within(job->windows, 1, 1 << 20) && within(job->sieves, 0, 1 << 10));
  require(heap, within(job->sieve_pad, 0, 1 << 20) && within(job->longest_sieve, 0, 1 << 20));
  require(heap, (int64_t)task * job->frames_per_task < job->frames);
}

static void peak_task(Heap *heap, const PeakJob *job, int task) {
  Bank bank = {.job = job, .fft = claim_lane_fft(heap, job->length, job->twiddles, 1)};
  check_peak_job(heap, job, task);
  if (heap->refused) return;
  int windows = job->windows, row = 2 * windows + job->sieves, pad = job->sieve_pad;
  bank.samples = claim_samples(heap, job->samples, imax(job->valid, job->length));
  bank.table = CLAIM(PeakWindow, job->table, windows);
  bank.sieves = CLAIM(Sieve, job->sieve_table, job->sieves);
  const float *last_rows = CLAIM(float, job->last_rows, (int64_t)job->last_row_count *row);
  float *rows = CLAIM(float, job->rows, (int64_t)(task + 1) * row);
  cvec *padded = SCRATCH(cvec, job->length + 2 * pad);
  bank.bins = SCRATCH(cvec, job->length + job->wrap);
  bank.power = SCRATCH(vec, 3 * job->longest);
  bank.fine = SCRATCH(vec, QUARTERS * job->longest);
  bank.room = (SieveRoom){pad, job->length, job->longest_sieve, NULL, NULL};
  bank.room.magnitudes = SCRATCH(vec, 2 * job->longest_sieve);
  bank.room.smoothed = SCRATCH(vec, job->longest_sieve);
  // In scratch, since the rows of two tasks may share a cache line.
  bank.levels = SCRATCH(float, row);
  bank.open = SCRATCH(uint32_t, 3 * windows);
  bank.patience = SCRATCH(int, 2 * job->sieves);
  if (heap->refused) return;

  bank.frames = padded + pad, bank.needed_close = bank.patience + job->sieves;
  bank.accepted = bank.levels + windows, bank.of_use = bank.accepted + windows;
  bank.dense = bank.open + windows, bank.wanted = bank.dense + windows;
  for (int i = 0; i < pad; i++) padded[i] = bank.frames[job->length + i] = (cvec){{0}, {0}};
  for (int i = 0; i < row; i++) bank.levels[i] = 0;
  for (int r = 0; r < job->last_row_count; r++, last_rows += row) {
    for (int i = 0; i < row; i++) bank.levels[i] = fmax_of(bank.levels[i], last_rows[i]);
  }
  for (int i = 0; i < windows; i++) bank.wanted[i] = 0;
  for (int i = 0; i < job->sieves; i++) {
    bank.patience[i] = bank.of_use[i] > 0 ? PATIENCE : task == 0 && job->last_row_count > 0;
    bank.of_use[i] = bank.needed_close[i] = 0;
  }

  int first = task * job->frames_per_task, last = imin(job->frames, first + job->frames_per_task);
  for (int frame = first; frame < last && !heap->refused; frame += LANES)
    run_frames(heap, &bank, job->first_frame + frame);
  if (bank.waiting_count > 0) run_waiting(heap, &bank);
  __builtin_memcpy(rows + task * (size_t)row, bank.levels, row * sizeof(float));
}
