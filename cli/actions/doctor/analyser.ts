import {
  nearestPoints,
  type Scan,
  type SweptAnalyser,
} from '../../../sources/instruments/analysers/analyser.js';
import { isCompressed } from '../../../sources/sweep/analyser/compression.js';
import { mixerOf } from '../../../src/calibration/calibration.js';
import { LimitlineError } from '../../../src/errors.js';
import { SURVEY_RBW_HZ } from '../../../src/limits/requests.js';
import { AVERAGE_SECONDS } from '../../../src/model/detectors/rms.js';
import { HEALTHY } from '../../../src/model/health.js';
import { antennaRange, convertedRange, mixerText, type Mixer } from '../../../src/model/mixer.js';
import { intersect } from '../../../src/model/range.js';
import type { Trace } from '../../../src/model/trace.js';
import { formatHz, formatRange, formatSeconds } from '../../../src/units.js';
import { centerFor } from './center.js';
import { floorFinding } from './floor.js';
import { finding, type Finding, type Visit } from './visit.js';

const SPAN_HZ = 200e6;
const POINTS = 401;
/** A clock by which a sweep ends this much early has not waited for it. */
const EARLY = 0.5;

function factsOf({ abilities, origin }: SweptAnalyser): string[] {
  const { model, range, fewestPoints, mostPoints, detectors, widestRbwHz } = abilities;
  return [
    `Model: ${model}`,
    `Range: ${formatRange(range)}`,
    `Points: ${fewestPoints} to ${mostPoints}`,
    `Detectors: ${detectors.join(', ') || 'samples only'}`,
    `Widest RBW: ${formatHz(widestRbwHz)}`,
    `Attenuation: ${abilities.attenuationDb} of ${abilities.mostAttenuationDb} dB`,
    ...(origin.applied ?? []).map(({ name, db }) => `Correction: ${name}${db ? `, ${db} dB` : ''}`),
  ];
}

function settingsFinding({ detector, rbwHz, dwellSeconds }: Scan): Finding {
  const read = `${detector} in ${formatHz(rbwHz)}, for ${formatSeconds(dwellSeconds)} a point`;
  const isRight =
    detector === 'rms' && rbwHz === SURVEY_RBW_HZ && dwellSeconds <= 1.01 * AVERAGE_SECONDS;
  return isRight
    ? finding('settings', 'ok', `It reads back ${read}.`)
    : finding(
        'settings',
        'problem',
        `It gives ${read}, so it can show no pass of an average. For that, use an analyser with rms in 1 MHz.`,
      );
}

function timeFinding({ levelsDbm, dwellSeconds }: Scan, seconds: number): Finding {
  const sweepSeconds = levelsDbm.length * dwellSeconds;
  const took = `A sweep of ${formatSeconds(sweepSeconds)} came in ${formatSeconds(seconds)}`;
  return seconds >= EARLY * sweepSeconds
    ? finding('rate', 'ok', `${took}.`)
    : finding(
        'rate',
        'problem',
        `${took}, so the trace may be an old one. Report this, with the transcript.`,
      );
}

/** At the antenna's frequencies. */
function traceOf({ origin }: SweptAnalyser, scan: Scan, mixer?: Mixer): Trace {
  const { rbwHz, levelsDbm } = scan;
  const { fromHz, toHz } = antennaRange(mixer, scan);
  const grid = { fromHz, toHz, startHz: fromHz, stepHz: (toHz - fromHz) / (levelsDbm.length - 1) };
  const times = { startSeconds: 0, watchedSeconds: 0, centerHz: 0 };
  return {
    ...grid,
    ...times,
    detector: 'rms',
    rbwHz,
    levels: mixer?.sideband === 'lower' ? levelsDbm.toReversed() : levelsDbm,
    unit: 'dBm',
    health: HEALTHY,
    origin,
    mixer,
  };
}

/** One RMS sweep about `--center`, or else where a radio would be tuned. */
export async function examineAnalyser(analyser: SweptAnalyser, visit: Visit): Promise<void> {
  const { abilities, origin } = analyser;
  const { attenuationDb, widestSpanHz = SPAN_HZ } = abilities;
  const stop = new AbortController();
  visit.stop$.subscribe(() => stop.abort());
  for (const fact of factsOf(analyser)) visit.input.transcript?.('fact', fact);
  for (const { message } of origin.warnings ?? []) visit.input.onWarning?.(message);

  const mixer = mixerOf(visit.setup);
  const range = intersect(abilities.range, convertedRange(mixer));
  if (!range) {
    throw new LimitlineError(
      `All that the analyser reaches is below 0 Hz ahead of ${mixer && mixerText(mixer)}. Check the LO and the sideband.`,
    );
  }
  const halfHz = Math.min(SPAN_HZ, widestSpanHz, range.toHz - range.fromHz) / 2;
  const wantedHz = visit.input.centerHz ?? centerFor({ ranges: [range] }, mixer);
  const centerHz = Math.max(range.fromHz + halfHz, Math.min(range.toHz - halfHz, wantedHz));
  const startMs = performance.now();
  const scan = await analyser.scan(
    {
      ...{
        fromHz: centerHz - halfHz,
        toHz: centerHz + halfHz,
        detector: 'rms',
        rbwHz: SURVEY_RBW_HZ,
      },
      points: nearestPoints(abilities, POINTS),
      ...{ dwellSeconds: AVERAGE_SECONDS, sweeps: 1, attenuationDb },
    },
    stop.signal,
  );
  visit.report(settingsFinding(scan));
  if (abilities.hasZeroSpan) visit.report(timeFinding(scan, (performance.now() - startMs) / 1000));
  visit.report(await floorFinding([traceOf(analyser, scan, mixer)], visit));
  const isOverloaded = abilities.flagsOverload
    ? scan.overloaded
    : await isCompressed(
        (request) => analyser.scan(request, stop.signal),
        abilities,
        attenuationDb,
      );
  visit.report(
    isOverloaded
      ? finding(
          'clipping',
          'problem',
          `It overloads behind ${attenuationDb} dB. Raise ?attenuation=, or filter out the strong signal.`,
        )
      : finding('clipping', 'ok', `It does not overload behind ${attenuationDb} dB.`),
  );
}
