import { heldLongEnoughSeconds } from '../../../src/hold/sweeps.js';
import { LimitlineError, requireInRange } from '../../../src/errors.js';
import { MAX_FREQUENCY_HZ } from '../../../src/model/block.js';
import { CISPR_BANDS, settlingSeconds } from '../../../src/model/cispr.js';
import { AVERAGE_SECONDS } from '../../../src/model/detectors/rms.js';
import type { Detector } from '../../../src/model/detectors/table.js';
import type { LimitClass } from '../../../src/model/limit-class.js';
import { antennaRange, type Mixer } from '../../../src/model/mixer.js';
import { intersect, subtract, type FrequencyRange } from '../../../src/model/range.js';
import { formatRange } from '../../../src/units.js';
import type { Abilities, SweptAnalyser } from '../../instruments/analysers/analyser.js';
import { notCovered } from '../plan.js';
import { frameDwellSeconds, type Timing } from '../timing.js';
import { isSurvey, needsOf, type Filter, type Need } from './needs.js';

/** One setting of the analyser, at the antenna's frequencies. With no width, it is in zero span. */
export interface Look extends FrequencyRange, Filter {
  readonly points: number;
  /** At each point, in each sweep. */
  readonly dwellSeconds: number;
  /** The same, over all its sweeps. */
  readonly watchSeconds: number;
}

export interface PlanOptions extends FrequencyRange, Timing {
  readonly classes: readonly LimitClass[];
  readonly detectors?: readonly Detector[];
  readonly mixer?: Mixer;
  /** The whole time for each point of a scan. It is never lengthened. */
  readonly dwellSeconds?: number;
  readonly forLiveView?: boolean;
  /** Nothing of the device was heard, so its period is unknown. */
  readonly isUnheard?: boolean;
}

/** Points to an RBW. A line between two reads 0.9 dB low in a scan, and 0.06 dB in a closer look. */
const SCAN_POINTS = 2;
const WINDOW_POINTS = 4;
const CLOSE_POINTS = 8;
/** Too narrow to be taken for a floor, so a closer look is judged against its scan's. */
const CLOSE_WIDTHS = 3;
/** A line's top is one point, which must meet a whole frame and not just a part. */
const CLOSE_HOLDS = 3;
/** So many show the floor. */
const FEWEST_POINTS = 65;
/** A sweep cannot always be broken off, and shows nothing until its end. */
const LONGEST_SWEEP_SECONDS = 10;
/** For a peak scan while the period is unknown; on the mains, one cycle. */
const PEAK_DWELL_SECONDS = 0.01;
const MAINS_DWELL_SECONDS = 0.02;
/** As long as a radio's scan stays at each step. */
const UNHEARD_WATCH_SECONDS = 0.02;
const PEAK_WATCH_SECONDS = 1;
const METER_WATCH_SECONDS = 1.25 * Math.max(...CISPR_BANDS.map(settlingSeconds));
/** A filter widened by one of these takes as much less time, and every analyser has it. */
const WIDENINGS = [1, 3, 10, 30, 100];
/** Eight hours at 1 ms each. */
const MOST_POINTS = 30e6;

export const stepOf = ({ fromHz, toHz, points }: Look): number => (toHz - fromHz) / (points - 1);

/** How an analyser covers a range, for a device that sends in a certain way. */
export class AnalyserPlan {
  readonly needs: readonly Need[];
  readonly omissions: readonly string[];
  readonly abilities: Abilities;
  /** What it can reach of the range. */
  readonly range: FrequencyRange;

  constructor(
    { name, abilities, origin }: SweptAnalyser,
    readonly options: PlanOptions,
  ) {
    const { fromHz, toHz, mixer, dwellSeconds = 1 } = options;
    requireInRange('fromHz', fromHz, 0, MAX_FREQUENCY_HZ);
    requireInRange('toHz', toHz, fromHz, MAX_FREQUENCY_HZ);
    requireInRange('dwellSeconds', dwellSeconds, 1e-4, 3600);
    const reach = antennaRange(mixer, abilities.range);
    const range = intersect(options, reach);
    if (!range) {
      throw new LimitlineError(
        `${name} reaches from ${formatRange(reach)}, and none of ${formatRange(options)}. Change --from and --to, or put a mixer in front.`,
      );
    }
    if (!abilities.hasZeroSpan && options.periodSeconds === undefined) {
      throw new LimitlineError(
        `${name} has no zero span in which to find the device's period. Give --period: 0.001 if it sends all the time.`,
      );
    }
    [this.abilities, this.range] = [abilities, range];
    this.needs = needsOf(range, { ...options, widestRbwHz: abilities.widestRbwHz });
    if (this.needs.length === 0) {
      throw new LimitlineError(
        `No limit needs a scan from ${formatRange(range)}. Check --class, --from, --to and --detector.`,
      );
    }
    const points = this.needs.map((n) => (SCAN_POINTS * (n.toHz - n.fromHz)) / n.rbwHz);
    if (points.reduce((a, b) => a + b) > MOST_POINTS) {
      throw new LimitlineError(
        `The limits need over ${MOST_POINTS / 1e6} million points from ${formatRange(range)}. Sweep it in parts.`,
      );
    }
    const blocked = origin.lowCutHz
      ? intersect(range, antennaRange(mixer, { fromHz: 0, toHz: origin.lowCutHz }))
      : undefined;
    this.omissions = [
      ...(blocked
        ? [notCovered(blocked, 'where its AC-coupled input shows only an excess; see ?coupling=')]
        : []),
      ...subtract(options, [reach]).map((part) =>
        notCovered(part, 'which the analyser does not reach'),
      ),
    ];
  }

  /** Samples give no upper bound, however long they are held. */
  get canPass(): boolean {
    return this.abilities.detectors.length > 0;
  }

  /** The filter that a need is scanned with. A long hold in 1 kHz would take hours, so it begins wider. */
  scanFilter(need: Need): Need {
    if (!need.mayWiden) return need;
    const hasRms = this.abilities.detectors.includes('rms');
    const sweeps = hasRms ? this.timesOf(need).watchSeconds / AVERAGE_SECONDS : WIDENINGS[3];
    const widening =
      WIDENINGS.find((each) => each >= sweeps - 1e-6) ?? WIDENINGS[WIDENINGS.length - 1];
    return { ...need, rbwHz: widening * need.rbwHz };
  }

  /** A range in as many segments as its points need. Neighbours share a point. */
  segments(need: Need, { fromHz, toHz }: FrequencyRange = need): Look[] {
    const { fewestPoints, mostPoints, widestSpanHz = Infinity } = this.abilities;
    const { detector, rbwHz, cispr } = need;
    const times = this.timesOf(need);
    const perRbw = detector === 'peak' && !cispr ? WINDOW_POINTS : SCAN_POINTS;
    const steps = Math.max(FEWEST_POINTS - 1, Math.ceil((perRbw * (toHz - fromHz)) / rbwHz - 1e-9));
    const inTime = Math.max(
      fewestPoints,
      FEWEST_POINTS,
      LONGEST_SWEEP_SECONDS / times.dwellSeconds + 1,
    );
    const inSpan = Math.max(1, Math.floor((steps * widestSpanHz) / (toHz - fromHz)));
    const count = Math.ceil(steps / Math.min(mostPoints - 1, Math.floor(inTime) - 1, inSpan));
    const edge = (i: number): number => Math.round((i * steps) / count);
    const edgeHz = (i: number): number =>
      i === count ? toHz : Math.round(fromHz + (edge(i) * (toHz - fromHz)) / steps);
    return Array.from({ length: count }, (_, i) => ({
      ...{ detector, rbwHz, cispr, ...times },
      fromHz: i === 0 ? fromHz : edgeHz(i),
      toHz: edgeHz(i + 1),
      points: edge(i + 1) - edge(i) + 1,
    }));
  }

  scans(needs = this.needs): Look[] {
    return needs.flatMap((need) => this.segments(this.scanFilter(need)));
  }

  /** Fine steps about a frequency. */
  closer(need: Need, hz: number): Look {
    const { detector, rbwHz, cispr } = need;
    const halfHz = (CLOSE_WIDTHS / 2) * rbwHz;
    const fromHz = Math.max(need.fromHz, Math.round(hz - halfHz));
    const toHz = Math.min(need.toHz, Math.round(hz + halfHz));
    const points = Math.ceil((CLOSE_POINTS * (toHz - fromHz)) / rbwHz) + 1;
    const { dwellSeconds, watchSeconds } = this.timesOf(need);
    const isByChance = this.options.dwellSeconds === undefined && watchSeconds > dwellSeconds;
    const times = { dwellSeconds, watchSeconds: (isByChance ? CLOSE_HOLDS : 1) * watchSeconds };
    return { fromHz, toHz, points, detector, rbwHz, cispr, ...times };
  }

  /** One frequency, watched without a break: for a whole frame, and until a meter has settled. */
  stay(filter: Filter, hz: number): Look {
    const { detector, rbwHz, cispr } = filter;
    const leastSeconds = cispr ? METER_WATCH_SECONDS : PEAK_WATCH_SECONDS;
    const seconds = Math.max(leastSeconds, 2 * frameDwellSeconds(this.options));
    const times = { dwellSeconds: seconds, watchSeconds: seconds };
    return { fromHz: hz, toHz: hz, points: 1, detector, rbwHz, cispr, ...times };
  }

  /** A point that turns out shorter than a period, which it was to span, meets a frame only by chance. */
  neededSeconds(look: Look, readDwellSeconds = look.dwellSeconds): number {
    const { periodSeconds = 0, dwellSeconds: given } = this.options;
    if (given !== undefined || readDwellSeconds >= periodSeconds) return look.watchSeconds;
    return Math.max(look.watchSeconds, heldLongEnoughSeconds(readDwellSeconds, periodSeconds));
  }

  /** The points that the analyser will really take. */
  pointsOf({ points }: Look): number {
    return Math.max(points, this.abilities.fewestPoints);
  }

  /** Where points are fewer than the analyser's least, each stands for several, and is watched as long. */
  secondsOf(looks: readonly Look[]): number {
    const secondsOf = (look: Look): number => {
      const sweep = look.detector === 'rms' ? this.pointsOf(look) * look.dwellSeconds : 0;
      return Math.max(sweep, look.points * look.watchSeconds);
    };
    return looks.reduce((sum, look) => sum + secondsOf(look), 0);
  }

  private timesOf(need: Need): Pick<Look, 'dwellSeconds' | 'watchSeconds'> {
    const { periodSeconds, dwellSeconds: given, forLiveView, isUnheard } = this.options;
    const usual = need.mains ? MAINS_DWELL_SECONDS : PEAK_DWELL_SECONDS;
    // A peak may dwell for a whole period. An average may not: RSS-220 Annex 4(b).
    const peakSeconds = given ?? Math.max(usual, frameDwellSeconds(this.options));
    const isBrief = need.detector === 'rms' || (forLiveView && !need.mains);
    const dwellSeconds = isBrief ? AVERAGE_SECONDS : peakSeconds;
    const watchSeconds =
      given ??
      (isUnheard && isSurvey(need)
        ? UNHEARD_WATCH_SECONDS
        : heldLongEnoughSeconds(dwellSeconds, periodSeconds));
    return { dwellSeconds, watchSeconds };
  }
}
