import { SURVEY_RBW_HZ } from '../../src/limits/requests.js';
import { CISPR_BANDS } from '../../src/model/cispr.js';
import type { Detector } from '../../src/model/detectors/table.js';
import { intersect, subtract, type FrequencyRange } from '../../src/model/range.js';
import type { DetectorRequest } from '../../src/model/trace.js';

/** A range that one detector must see, and for how long in the scan. */
export interface Need extends FrequencyRange {
  readonly detector: Detector;
  readonly rbwHz: number;
  readonly dwellSeconds: number;
}

/** Twenty averaging times, and at least this many times the length of the filter, about 1/RBW. */
const RMS_SCAN_SECONDS = 0.02;
const FILTER_LENGTHS = 50;
/** The peak detector stands in for a meter in the scan. This catches pulses down to 10 a second. */
const METER_SCAN_SECONDS = 0.11;
const CISPR_TOP_HZ = 1e9;

function within(
  range: FrequencyRange,
  { fromHz = 0, toHz = Infinity }: DetectorRequest,
): FrequencyRange[] {
  const shared = intersect(range, { fromHz, toHz });
  return shared ? [shared] : [];
}

function need(range: FrequencyRange, detector: Detector, rbwHz: number): Need {
  const leastSeconds = detector === 'rms' ? RMS_SCAN_SECONDS : METER_SCAN_SECONDS;
  const dwellSeconds = Math.max(leastSeconds, FILTER_LENGTHS / rbwHz);
  return { ...range, detector, rbwHz, dwellSeconds };
}

/**
 * What the detectors ask of a sweep over `range`, rising. Wide peak windows ask nothing: they run
 * where they fit. Nor does RMS in 1 MHz where a CISPR detector is the one that is judged.
 */
export function needsOf(requests: readonly DetectorRequest[], range: FrequencyRange): Need[] {
  const cispr = requests
    .filter(({ detector, rbwHz }) => detector !== 'rms' && rbwHz === undefined)
    .flatMap((request) =>
      CISPR_BANDS.flatMap((band) =>
        within(range, request)
          .flatMap((part) => intersect(part, band) ?? [])
          .map((part) => need(part, request.detector, band.rbwHz)),
      ),
    );
  const judgedByMeters = cispr.flatMap(
    (part) => intersect(part, { fromHz: 0, toHz: CISPR_TOP_HZ }) ?? [],
  );
  if (judgedByMeters.length > 0) judgedByMeters.push({ fromHz: 0, toHz: CISPR_BANDS[0].fromHz });
  const rms = requests
    .filter(({ detector }) => detector === 'rms')
    .flatMap(({ rbwHz = SURVEY_RBW_HZ, ...request }) =>
      within(range, request)
        .flatMap((part) => (rbwHz === SURVEY_RBW_HZ ? subtract(part, judgedByMeters) : part))
        .map((part) => need(part, 'rms', rbwHz)),
    );
  return [...cispr, ...rms].sort((a, b) => a.fromHz - b.fromHz);
}
