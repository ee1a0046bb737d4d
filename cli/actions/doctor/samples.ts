import {
  asyncScheduler,
  delay,
  lastValueFrom,
  scheduled,
  takeUntil,
  tap,
  timer,
  toArray,
} from 'rxjs';
import { rmsBins } from '../../../operators/rms-bins.js';
import { toneRbwHz } from '../../../src/calibration/tone.js';
import { LimitlineError } from '../../../src/errors.js';
import { sampleCount, type Origin, type SampleBlock } from '../../../src/model/block.js';
import { mergeHealth, NO_SAMPLES } from '../../../src/model/health.js';
import { formatHz, formatRate } from '../../../src/units.js';
import { Capture, takeCapture } from './capture.js';
import { clippingFinding, lossFinding, rateFinding, signalFinding } from './checks.js';
import { floorFinding } from './floor.js';
import { finding, type Finding, type Visit } from './visit.js';

/** A trace holds its worst millisecond, which in a longer one would stand above the noise's mean. */
const UPDATE_SECONDS = 1e-3;
/** Samples in the wrong format can be very slow to measure. What is left after this time is not. */
const MEASURING_MS = 5000;
const MEASURING_AFTER_STOP_MS = 1000;

function describe({ stream, samples }: SampleBlock): string {
  const { complex, sampleRateHz, centerHz, origin } = stream;
  const kind = `${complex ? 'I/Q' : 'real'} ${samples.constructor.name.replace('Array', '').toLowerCase()}`;
  const around = complex ? ` around ${formatHz(centerHz)}` : '';
  const gain = origin?.gainDb === undefined ? '' : `, with a gain of ${origin.gainDb} dB`;
  return `Samples: ${kind} at ${formatRate(sampleRateHz)}${around}${gain}${origin?.simulated ? ', simulated' : ''}`;
}

/** What every result from this input would warn of. */
function warningsOf(all: readonly (Origin | undefined)[], { setup }: Visit): Finding[] {
  const origins = [...new Set(all)];
  const warnings = origins.flatMap((origin) => origin?.warnings ?? []);
  const [first] = origins;
  if (
    first?.oscilloscope &&
    !(first.bandwidthHz ?? setup.bandwidthHz ?? setup.receiver?.bandwidthHz)
  ) {
    const message =
      'The analogue bandwidth is not known, and above it levels read low. Give --bandwidth.';
    warnings.push({ code: 'bandwidth-unknown', message });
  }
  if (!first?.oscilloscope && setup.bandwidthHz !== undefined) {
    const message = '--bandwidth has no effect: it is for an oscilloscope. Leave it out.';
    warnings.push({ code: 'unused-option', message });
  }
  return warnings.map(({ code, message }) => finding(code, 'problem', message));
}

async function check(capture: Capture, visit: Visit): Promise<void> {
  const { blocks } = capture;
  const [first] = blocks;
  visit.input.transcript?.('fact', describe(first));
  const warned = warningsOf(
    blocks.map(({ stream }) => stream.origin),
    visit,
  );
  warned.forEach(visit.report);
  visit.report(rateFinding(capture));
  const rbwHz = toneRbwHz(first.stream.sampleRateHz);
  let seconds = 0;
  // Between blocks, Ctrl-C gets its turn.
  const traces$ = scheduled(blocks, asyncScheduler).pipe(
    takeUntil(timer(MEASURING_MS)),
    takeUntil(visit.stop$.pipe(delay(MEASURING_AFTER_STOP_MS))),
    tap((block) => (seconds += sampleCount(block) / block.stream.sampleRateHz)),
    rmsBins({ ...visit.engine, setup: visit.setup, rbwHz, updateSeconds: UPDATE_SECONDS }),
  );
  const traces = await lastValueFrom(traces$.pipe(toArray()));
  // The detectors add those of a mixer.
  for (const found of warningsOf(
    traces.slice(0, 1).map(({ origin }) => origin),
    visit,
  ))
    if (!warned.some(({ check }) => check === found.check)) visit.report(found);
  const health = traces.map((trace) => trace.health).reduce(mergeHealth, NO_SAMPLES);
  visit.report(lossFinding(capture, health));
  visit.report(signalFinding(health, first));
  visit.report(clippingFinding(health, first, seconds));
  visit.report(await floorFinding(traces, visit));
}

/** Radios, streams, oscilloscopes, pipes and the simulator. */
export async function examineSamples(visit: Visit): Promise<void> {
  const capture = new Capture();
  const failures: unknown[] = [];
  const keep = (error: unknown): void => void failures.push(error);
  await takeCapture(visit, capture).catch(keep);
  if (capture.samples > 0) await check(capture, visit).catch(keep);
  else keep(new LimitlineError(`${visit.address} gave no samples. Check its settings.`));
  if (failures.length > 0) throw failures[0];
}
