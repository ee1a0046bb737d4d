// Saved traces: RMS, peak or both above 960 MHz, and a peak scan with its final readings below.
import { of } from 'rxjs';
import type { FrequencyRange, Result } from '../../src/index.js';
import { formatHz, formatRange, formatSeconds } from '../../src/units.js';
import { dB } from '../../test/support/signal.js';
import { pointsOver, spectrumOf, type TraceSettings } from './analyser.js';
import { drawBackground, unmarkedIn, type Background } from './background.js';
import type { Device } from './device.js';
import type { Draw } from './draw.js';
import {
  AVERAGE_RBW_HZ,
  AVERAGE_SECONDS,
  CISPR_RBW_HZ,
  isMetered,
  limitMilliwatts,
  type CheckId,
} from './limits.js';
import { named, resultOf, type Observation } from './observation.js';
import { scatterOf } from './scatter.js';
import { showsLines } from './signal.js';
import { CLEAR_MARGIN_DB, soundnessOf, UNSOUND } from './soundness.js';
import { crestMilliwatts, NOISE_CREST } from './truth.js';
import type { Unmarked } from './unmarked.js';

type Plan = Pick<Observation, 'kinds' | 'checks' | 'sound' | 'unmarked'> & {
  readonly traces: readonly TraceSettings[];
};

const HELD = { dwellSeconds: AVERAGE_SECONDS, statesDwell: false, held: true };
/** A final reading narrows a scan within one RBW, where the scan's line is 24 dB down. */
const FINAL_REACH_DB = 20;

function drawRms(draw: Draw, view: FrequencyRange): TraceSettings {
  const rbwHz = draw.chance(0.8) ? AVERAGE_RBW_HZ : draw.oneOf(300e3, 3e6);
  const stepHz = rbwHz * draw.oneOf(0.25, 0.5, 0.5, 0.5, 1, 1, 2.5);
  return {
    detector: 'rms',
    rbwHz,
    stepHz,
    frequenciesHz: pointsOver(view, stepHz),
    dwellSeconds: draw.chance(0.75) ? AVERAGE_SECONDS : draw.spanning(2e-3, 0.1),
    statesDwell: draw.chance(0.75),
    held: draw.chance(0.8),
  };
}

function planWideband(draw: Draw, device: Device, view: FrequencyRange, room: Background): Plan {
  const { signal, frames, spur, said } = device;
  const form = draw.oneOf('RMS trace', 'peak trace', 'trace pair', 'trace pair', 'trace pair');
  const rms = drawRms(draw, view);
  const [rbwHz, stepHz] = [draw.oneOf(1e6, 3e6, 10e6, 50e6, 50e6), draw.oneOf(0.5e6, 1e6, 2e6)];
  const frequenciesHz = pointsOver(view, stepHz);
  const peak: TraceSettings = { detector: 'peak', rbwHz, stepHz, frequenciesHz, ...HELD };
  if (form === 'peak trace')
    return { traces: [peak], kinds: [form], checks: ['peak'], sound: UNSOUND, unmarked: [] };

  const paired = form === 'trace pair';
  const hasLines =
    spur || signal.kind === 'tone' || (signal.kind === 'pulses' && showsLines(signal, rms.rbwHz));
  const slow = rms.dwellSeconds > AVERAGE_SECONDS;
  const faults = named({
    'other RBW': rms.rbwHz !== AVERAGE_RBW_HZ,
    'sparse points': rms.stepHz > rms.rbwHz * (hasLines ? 0.5 : 1),
    'slow trace': slow,
    'single sweep': frames && !rms.held,
  });
  const sight = { view, windowHz: paired ? rbwHz : undefined, featureless: !hasLines };
  const knownShort = rms.statesDwell && Number(said.periodSeconds) > rms.dwellSeconds;
  return {
    traces: paired ? [rms, peak] : [rms],
    kinds: [form, ...faults],
    checks: named<CheckId>({ average: true, peak: paired }),
    sound: faults.length === 0 ? soundnessOf(device, room, sight) : UNSOUND,
    unmarked: named<Unmarked>({
      'unknown-sweep-time': frames && slow && !rms.statesDwell,
      'missed-frames': frames && !rms.held && !knownShort && !(slow && rms.statesDwell),
    }),
  };
}

function planScan(draw: Draw, device: Device, view: FrequencyRange, room: Background): Plan {
  const { hz, kind } = device.signal;
  const stepHz = draw.oneOf(30e3, 60e3);
  const filter = { rbwHz: 120e3, stepHz, ...HELD };
  const scan: TraceSettings = {
    ...filter,
    detector: 'peak',
    frequenciesHz: pointsOver(view, stepHz),
  };
  const finalsHz = Float64Array.of(hz, ...(room.line ? [room.line.hz] : [])).sort();
  const finals: TraceSettings = { ...filter, detector: 'quasi-peak', frequenciesHz: finalsHz };
  const finished = draw.chance(0.8);
  const scanDb = dB(
    crestMilliwatts(device, hz, CISPR_RBW_HZ, NOISE_CREST.usual) / limitMilliwatts(hz),
  );
  const answered = finished && kind === 'tone' && scanDb < FINAL_REACH_DB;
  return {
    traces: finished ? [scan, finals] : [scan],
    kinds: [finished ? 'scan and finals' : 'peak scan'],
    checks: ['quasi-peak'],
    sound: {
      fail: named<CheckId>({ 'quasi-peak': room.quiet && finished }),
      pass: named<CheckId>({ 'quasi-peak': room.quiet && (answered || scanDb < -CLEAR_MARGIN_DB) }),
    },
    unmarked: [],
  };
}

function describe({ detector, rbwHz, stepHz, dwellSeconds, statesDwell }: TraceSettings): string {
  const dwell = `, ${formatSeconds(dwellSeconds)} a point${statesDwell ? '' : ' unstated'}`;
  return `${detector} in ${formatHz(rbwHz)} every ${formatHz(stepHz)}${detector === 'rms' ? dwell : ''}`;
}

export async function observeTraces(draw: Draw, device: Device): Promise<Observation> {
  const { hz } = device.signal;
  // Whole steps of every size that is drawn.
  const spanHz = isMetered(hz) ? 9.6e6 : 30e6 * Math.round(draw.spanning(2, 27));
  const fromHz = Math.round(hz - spanHz * draw.between(0.3, 0.7));
  const view = { fromHz, toHz: fromHz + spanHz };
  const background = drawBackground(draw, device, view);
  const { traces, ...plan } = (isMetered(hz) ? planScan : planWideband)(
    draw,
    device,
    view,
    background,
  );

  const ambient = background.recorded
    ? await resultOf(of(traces.map((trace) => spectrumOf(trace, background, draw))), {})
    : undefined;
  const spectra = traces.map((trace) => spectrumOf(trace, background, draw, device));
  const files = draw.chance(0.5) ? [draw.shuffled(spectra)] : spectra.map((one) => [one]);
  const results: Result[] = [];
  for (const file of files) results.push(await resultOf(of(file), { ...device.said, ambient }));

  // These traces are closed forms, so noise is drawn without its scatter.
  const scatter = scatterOf(device, background.floorMilliwatts, Infinity);
  scatter.average = { upDb: 0, downDb: 0 };
  return {
    ...plan,
    kinds: [...plan.kinds, ...background.kinds],
    description: `${formatRange(view)}, ${traces.map(describe).join(' and ')}, ${files.length} file(s), ${background.description}`,
    view,
    unmarked: [
      ...plan.unmarked,
      ...unmarkedIn(background, device, scatter),
      ...named<Unmarked>({
        'final-without-scan':
          isMetered(hz) && files.length > 1 && !ambient && background.kinds.includes('high floor'),
      }),
    ],
    scatter,
    results,
  };
}
