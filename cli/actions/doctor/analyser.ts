import type { Scan, SweptAnalyser } from '../../../sources/instruments/analysers/analyser.js';
import { isCompressed } from '../../../sources/sweep/analyser/compression.js';
import { SURVEY_RBW_HZ } from '../../../src/limits/requests.js';
import { AVERAGE_SECONDS } from '../../../src/model/detectors/rms.js';
import { HEALTHY } from '../../../src/model/health.js';
import type { Trace } from '../../../src/model/trace.js';
import { formatHz, formatRange, formatSeconds } from '../../../src/units.js';
import { floorFinding } from './floor.js';
import { finding, type Finding, type Visit } from './visit.js';

const CHANNEL_5_HZ = 6489.6e6;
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

function traceOf({ origin }: SweptAnalyser, { fromHz, toHz, rbwHz, levelsDbm }: Scan): Trace {
  const grid = { fromHz, toHz, startHz: fromHz, stepHz: (toHz - fromHz) / (levelsDbm.length - 1) };
  const times = { startSeconds: 0, watchedSeconds: 0, centerHz: 0 };
  return {
    ...grid,
    ...times,
    detector: 'rms',
    rbwHz,
    levels: levelsDbm,
    unit: 'dBm',
    health: HEALTHY,
    origin,
  };
}

/** One RMS sweep about `--center`, or else on channel 5 or as near as it reaches. */
export async function examineAnalyser(analyser: SweptAnalyser, visit: Visit): Promise<void> {
  const { abilities, origin } = analyser;
  const { range, attenuationDb, widestSpanHz = SPAN_HZ, fewestPoints, mostPoints } = abilities;
  const stop = new AbortController();
  visit.stop$.subscribe(() => stop.abort());
  for (const fact of factsOf(analyser)) visit.input.transcript?.('fact', fact);
  for (const { message } of origin.warnings ?? []) visit.input.onWarning?.(message);

  const halfHz = Math.min(SPAN_HZ, widestSpanHz) / 2;
  const wantedHz = visit.input.centerHz ?? CHANNEL_5_HZ;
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
      points: Math.min(mostPoints, Math.max(fewestPoints, POINTS)),
      ...{ dwellSeconds: AVERAGE_SECONDS, sweeps: 1, attenuationDb },
    },
    stop.signal,
  );
  visit.report(settingsFinding(scan));
  if (abilities.hasZeroSpan) visit.report(timeFinding(scan, (performance.now() - startMs) / 1000));
  visit.report(await floorFinding([traceOf(analyser, scan)], visit));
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
