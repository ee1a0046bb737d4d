import { mixerOf, type CalibrateOptions } from '../../src/calibration/calibration.js';
import { LimitlineError, requireFinite, requireInRange } from '../../src/errors.js';
import { SKIP_SECONDS } from '../../src/model/block.js';
import { checkConditions } from '../../src/model/conditions.js';
import { antennaRange, mixerText, receiverRange, type Mixer } from '../../src/model/mixer.js';
import { intersect, subtract, unite, type FrequencyRange } from '../../src/model/range.js';
import type { DetectorRequest } from '../../src/model/trace.js';
import { formatHz, formatRange, formatRate } from '../../src/units.js';
import type { Tuner } from '../tuner.js';
import { needsOf, type Need } from './needs.js';
import { canTune, cover, coverAgain, offsetsFor, type Offsets, type Visit } from './slices.js';
import { frameDwellSeconds, type Timing } from './timing.js';

export interface PlanOptions extends FrequencyRange, Timing {
  /** The detectors that the blocks will go through. */
  readonly requests: readonly DetectorRequest[];
  /** For every step. Default: as short as holds a whole frame, and long near a meter's limit. */
  readonly dwellSeconds?: number;
  /** As the detectors are given it. Default 0.8. */
  readonly usable?: number;
  /** As the detectors are given it. Behind its mixer the range is the antenna's, and the radio is tuned to the IF. */
  readonly setup?: CalibrateOptions;
  /** Wait this much longer after each retune, before the dwell begins. */
  readonly skipSeconds?: number;
}

/** At the antenna, its centre too. */
export interface Step extends Visit {
  readonly dwellSeconds: number;
}

type Radio = Pick<Tuner, 'name' | 'sampleRateHz' | 'bandwidthHz' | 'ranges' | 'settleSeconds'>;

/** Near enough to the centre for a wide peak window, and far enough for the RMS filter. */
const PEAK_OFFSET_HZ = 2.5e6;
const PEAK_SLICE_HZ = 1e6;
const PEAK_DWELL_SECONDS = 0.2;

export function notCovered({ fromHz, toHz }: FrequencyRange, why: string): string {
  return `Not covered: ${formatHz(fromHz)} to ${formatHz(toHz)}, ${why}.`;
}

/** The share of the rate that a sweep trusts: no more than the radio's filter passes. */
export function usableShare({ sampleRateHz, bandwidthHz = Infinity }: Radio, usable = 0.8): number {
  return Math.min(usable, bandwidthHz / sampleRateHz);
}

/** Why a range that the radio cannot tune is out of its reach. */
function outOfReach(range: FrequencyRange, mixer?: Mixer): string {
  if (!mixer) return 'which the radio cannot tune';
  const needed = receiverRange(mixer, range);
  return needed.fromHz < 0
    ? `which lies too near the LO or on its other side, with ${mixerText(mixer)}`
    : `for which the radio would have to tune ${formatRange(needed)}`;
}

/** Where to tune a radio, and for how long, so that every detector sees all of its range. */
export class SweepPlan {
  /** Those that the radio can meet. */
  readonly needs: readonly Need[];
  /** The scan, rising. */
  readonly steps: readonly Step[];
  /** A sentence for each range that the scan leaves out. */
  readonly omissions: readonly string[];
  readonly mixer?: Mixer;
  /** What each step takes before its dwell. */
  readonly waitSeconds: number;
  /** The radio's centres, at the antenna. */
  private readonly tunable: readonly FrequencyRange[];

  constructor(
    private readonly radio: Radio,
    readonly options: PlanOptions,
  ) {
    const { fromHz, toHz, requests, dwellSeconds } = options;
    if (!(fromHz >= 0 && fromHz < toHz && toHz < Infinity)) {
      throw new LimitlineError('A sweep runs upwards. Give a --to above --from.');
    }
    requireFinite('options', { dwellSeconds, usable: options.usable });
    if (dwellSeconds !== undefined && dwellSeconds <= 0) {
      throw new LimitlineError(`dwellSeconds is ${dwellSeconds}; it must be above 0.`);
    }
    // Apart, as a frame that was seen may outlast a period that was given.
    checkConditions({ periodSeconds: options.periodSeconds });
    checkConditions({ frameLengthSeconds: options.frameLengthSeconds });
    const skipSeconds = requireInRange('skipSeconds', options.skipSeconds ?? 0, ...SKIP_SECONDS);
    this.waitSeconds = radio.settleSeconds + skipSeconds;
    this.mixer = mixerOf(options.setup);
    this.tunable = radio.ranges.map((range) => antennaRange(this.mixer, range));
    const needs = needsOf(requests, options).map((need) => ({
      ...need,
      dwellSeconds: this.dwellFor(need.dwellSeconds),
    }));
    this.needs = needs.filter(({ rbwHz }) => this.offsetsFor(rbwHz));
    this.steps = this.scan();
    const covered = unite(this.steps.flatMap(({ slices }) => slices));
    const tooNarrow = (rbwHz: number): string =>
      `where a filter of ${formatHz(rbwHz)} needs a higher --rate than ${formatRate(radio.sampleRateHz)}`;
    this.omissions = [
      ...needs
        .filter((need) => !this.needs.includes(need))
        .map((need) => notCovered(need, tooNarrow(need.rbwHz))),
      ...unite(this.needs)
        .flatMap((range) => subtract(range, covered))
        .map((range) => notCovered(range, outOfReach(range, this.mixer))),
    ];
    if (this.steps.length === 0) {
      const why = this.omissions[0] ?? 'No detector that the class judges by applies there.';
      throw new LimitlineError(
        `${radio.name} can measure none of this range. ${why}\nCheck --from, --to${this.mixer ? ', the mixer' : ''} and --rate.`,
      );
    }
  }

  private dwellFor(usualSeconds: number): number {
    return this.options.dwellSeconds ?? Math.max(usualSeconds, frameDwellSeconds(this.options));
  }

  private offsetsFor(rbwHz: number): Offsets | undefined {
    return offsetsFor(this.radio.sampleRateHz, usableShare(this.radio, this.options.usable), rbwHz);
  }

  needsAt(slices: readonly FrequencyRange[]): Need[] {
    return this.needs.filter((need) => slices.some((slice) => intersect(need, slice)));
  }

  private offsetsAt(range: FrequencyRange): Offsets | undefined {
    const rbwsHz = this.needsAt([range]).map(({ rbwHz }) => rbwHz);
    return rbwsHz.length > 0 ? this.offsetsFor(Math.max(...rbwsHz)) : undefined;
  }

  private stepOf(visit: Visit, leastSeconds = 0): Step {
    const seconds = this.needsAt(visit.slices).map(({ dwellSeconds }) => dwellSeconds);
    return { ...visit, dwellSeconds: Math.max(leastSeconds, ...seconds) };
  }

  /** On a narrow radio a wide filter narrows the slices, so each width is planned by itself. */
  private scan(): Step[] {
    const zones = new Map<number, { offsets: Offsets; ranges: FrequencyRange[] }>();
    for (const need of this.needs.toSorted((a, b) => b.rbwHz - a.rbwHz)) {
      const offsets = this.offsetsFor(need.rbwHz) as Offsets;
      const taken = [...zones.values()].flatMap(({ ranges }) => ranges);
      const zone = zones.get(offsets.outerHz) ?? { offsets, ranges: [] };
      zone.ranges.push(...subtract(need, taken));
      zones.set(offsets.outerHz, zone);
    }
    return [...zones.values()]
      .flatMap(({ offsets, ranges }) =>
        unite(ranges).flatMap((range) => cover(range, offsets, this.tunable)),
      )
      .sort((a, b) => a.slices[0].fromHz - b.slices[0].fromHz)
      .map((visit) => this.stepOf(visit));
  }

  /** Steps that measure part of a slice again, from another tuning. */
  again(range: FrequencyRange, earlierCenterHz: number, leastSeconds: number): Step[] {
    const offsets = this.offsetsAt(range);
    const visits = offsets ? coverAgain(range, earlierCenterHz, offsets, this.tunable) : [];
    return visits.map((visit) => this.stepOf(visit, leastSeconds));
  }

  /** The step that gives the widest peak window at a frequency. */
  forPeak(hz: number): Step[] {
    const offsets = this.offsetsAt({ fromHz: hz - 1, toHz: hz + 1 });
    if (!offsets) return [];
    const halfHz = Math.min(PEAK_SLICE_HZ / 2, offsets.innerHz);
    const offsetHz = Math.min(PEAK_OFFSET_HZ, offsets.innerHz) + halfHz;
    const middleHz = Math.round(hz);
    const centerHz = [middleHz - offsetHz, middleHz + offsetHz].find((at) =>
      canTune(this.tunable, at),
    );
    const slice = intersect({ fromHz: middleHz - halfHz, toHz: middleHz + halfHz }, this.options);
    if (centerHz === undefined || !slice) return [];
    return [{ centerHz, slices: [slice], dwellSeconds: this.dwellFor(PEAK_DWELL_SECONDS) }];
  }

  /** How long steps take if nothing waits for the detectors. */
  secondsOf(steps: readonly Step[]): number {
    return steps.reduce((sum, step) => sum + step.dwellSeconds + this.waitSeconds, 0);
  }
}
