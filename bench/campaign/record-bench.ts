// One record of samples, from a radio or an oscilloscope.
import { from } from 'rxjs';
import type { Result } from '../../src/index.js';
import { formatSeconds } from '../../src/units.js';
import { dB } from '../../test/support/signal.js';
import { drawBackground, unmarkedIn, type Background } from './background.js';
import {
  blocksOf,
  convert,
  FORMATS,
  fullScaleAmplitude,
  highestOf,
  type Format,
  type Loss,
} from './converter.js';
import type { Device } from './device.js';
import type { Draw } from './draw.js';
import { burstsIn, type Stretch } from './frames.js';
import { SETTLED_SECONDS, type Instrument } from './instruments.js';
import { AVERAGE_SECONDS, isMetered } from './limits.js';
import { lookAt, type Look } from './look.js';
import { named, resultOf, type Observation } from './observation.js';
import { floorSigma, samplesOf } from './receiver.js';
import { scatterOf } from './scatter.js';
import { CLEAR_MARGIN_DB, missesDevice, soundnessOf, standsOut, UNSOUND } from './soundness.js';
import { checksOf, mostExcessDb, partsOf } from './truth.js';
import type { Unmarked } from './unmarked.js';

/** Ten pulses make a train, once the filters have lost one at each end. */
const TRAIN_PULSES = 12;
/** Three of these lie on one rail, and two equal values may be chance. */
const MARKING_SAMPLES = 5;

/** Free running, or triggered on a frame's start or end, somewhere in the record. */
function drawStartSeconds(draw: Draw, { frames }: Device, seconds: number): number {
  const trigger = draw.oneOf('free', 'free', 'start', 'start', 'end');
  if (!frames || trigger === 'free') return draw.between(0, frames?.periodSeconds ?? 0.1);
  const { periodSeconds, lengthSeconds } = frames;
  const frameSeconds = Math.ceil(seconds / periodSeconds) * periodSeconds;
  const edgeSeconds = frameSeconds + (trigger === 'end' ? lengthSeconds : 0);
  return edgeSeconds - seconds * draw.between(0.05, 0.95);
}

/** It falls on a frame if there is one, so that it hides as much as it can. */
function drawLoss(draw: Draw, { frames }: Device, record: Stretch, count: number): Loss {
  const [start, end] = record;
  const burst = frames && burstsIn(frames, record)[0];
  const at = burst ? (burst[0] - start) / (end - start) : draw.between(0.1, 0.6);
  const first = Math.min(0.6, Math.max(0.1, at));
  return {
    kind: draw.oneOf('gap', 'index jump', 'zero fill', 'zero fill', 'not finite'),
    first: Math.round(first * count),
    end: Math.round(first * count) + Math.max(80, Math.round(draw.between(0.05, 0.3) * count)),
  };
}

/** Whether the record's length and place let the worst millisecond be read. */
function isTimely({ signal, frames, said }: Device, look: Look, seconds: number): boolean {
  if (isMetered(signal.hz)) return seconds >= SETTLED_SECONDS;
  if (!frames) return signal.kind !== 'pulses' || signal.rateHz * (seconds - 2e-6) >= TRAIN_PULSES;
  if (seconds >= AVERAGE_SECONDS) return look.worstMillisecond && look.wholeFrames > 0;
  const alone = look.wholeFrames === 1 && look.cutFrames === 0;
  return alone && Number(said.periodSeconds) >= AVERAGE_SECONDS;
}

/** `spoilt`: the record has a marked fault that allows no pass, whatever it missed. */
function unmarkedTiming(
  device: Device,
  { view, seconds }: Instrument,
  background: Background,
  look: Look,
  spoilt: boolean,
): Unmarked[] {
  const { signal, frames, said } = device;
  const foundOut = spoilt || said.periodSeconds || missesDevice(device, view, background);
  const framed = frames && !isMetered(view.toHz) && !look.worstMillisecond && !look.silent;
  const short = seconds < AVERAGE_SECONDS;
  const onExcessDb = mostExcessDb({ ...device, frames: undefined }, 'average');
  const { upDb } = scatterOf(device, background.floorMilliwatts, seconds).average;
  const overWhileOn = onExcessDb + upDb > -CLEAR_MARGIN_DB;
  const fewPulses = signal.kind === 'pulses' && signal.rateHz * look.onSeconds < TRAIN_PULSES;
  const periodAlone = Number(said.periodSeconds) >= AVERAGE_SECONDS && !said.frameLengthSeconds;
  return named<Unmarked>({
    'missed-frames': look.silent && !foundOut,
    'inside-a-frame': framed && short && look.unbroken && overWhileOn,
    'missed-worst-millisecond': framed && !short && look.wholeFrames > 0 && !spoilt,
    'pulse-for-a-frame': framed && short && fewPulses && periodAlone && !spoilt,
    'faint-frames': framed && overWhileOn && !standsOut(device, background),
  });
}

function soundnessWithoutFault(
  device: Device,
  instrument: Instrument,
  background: Background,
): Observation['sound'] {
  const { signal, spur, frames } = device;
  const isLine = signal.kind === 'tone' || (signal.kind === 'pulses' && signal.rateHz > 1e6);
  const lines = partsOf(device).filter((part) => part === spur || (isLine && !frames));
  if (lines.some(({ hz }) => instrument.mayMake(hz))) return UNSOUND;
  if (isMetered(signal.hz))
    return background.quiet ? { fail: ['quasi-peak'], pass: ['quasi-peak'] } : UNSOUND;
  return soundnessOf(device, background, {
    view: instrument.view,
    windowHz: instrument.windowHzAt(signal.hz),
    spurWindowHz: spur && instrument.windowHzAt(spur.hz),
    featureless: signal.kind === 'noise' && !frames,
  });
}

export async function observeRecord(
  draw: Draw,
  device: Device,
  instrument: Instrument,
): Promise<Observation> {
  const { receiver, origin, view, seconds, bandwidthHz } = instrument;
  const { rateHz, centerHz, complex } = receiver;
  const background = drawBackground(draw, device, view);
  const count = Math.round(seconds * rateHz);
  const startSeconds = drawStartSeconds(draw, device, seconds);
  const record: Stretch = [startSeconds, startSeconds + seconds];
  const loss = draw.chance(0.1) ? drawLoss(draw, device, record, count) : undefined;
  const drive = draw.chance(0.1) ? draw.spanning(1.2, 8) : draw.between(0.2, 0.9);
  const wanted = draw.oneOf(...(Object.keys(FORMATS) as Format[]));
  const blockLength = Math.round(draw.spanning(5_000, 100_000));

  const values = samplesOf(receiver, background, draw, device)(startSeconds, count);
  const railAmplitude = highestOf(values) / drive;
  // Codes must be finer than the floor, or they would be a floor of their own.
  const dithered = floorSigma(receiver, background) > railAmplitude / (FORMATS[wanted]?.codes ?? 1);
  const format = dithered && loss?.kind !== 'not finite' ? wanted : 'float';
  const converter = { format, railAmplitude };
  const { samples, clipped } = convert(values, converter);

  const stream = { sampleRateHz: rateHz, centerHz, complex, origin };
  const options = {
    setup: { fullScaleDbm: 2 * dB(fullScaleAmplitude(converter)), bandwidthHz },
    ...(!complex && view),
  };
  const recordAmbient = (): Promise<Result> => {
    const off = convert(samplesOf(receiver, background, draw)(0, count), converter).samples;
    return resultOf(from(blocksOf(stream, off, blockLength)), options);
  };
  const ambient = background.recorded ? await recordAmbient() : undefined;
  const blocks = blocksOf(stream, samples, blockLength, loss);
  const result = await resultOf(from(blocks), { ...options, ...device.said, ambient });

  const secondsAt = (index = 0): number => startSeconds + index / rateHz;
  const look = lookAt(device, record, [secondsAt(loss?.first), secondsAt(loss?.end)]);
  const faults = [
    ...instrument.faults,
    ...named({ rails: drive > 1 }),
    ...(loss ? [loss.kind] : []),
  ];
  const scatter = scatterOf(device, background.floorMilliwatts, seconds);
  const inferred = format === 'float' || format === '12 bits in 16';
  const spoilt = Boolean(loss ?? receiver.deadQ) || clipped >= MARKING_SAMPLES;
  const timely = isTimely(device, look, seconds);
  return {
    kinds: [
      origin.name,
      ...faults,
      ...background.kinds,
      ...named({
        'record under 1 ms': seconds < AVERAGE_SECONDS,
        'cut burst': look.cutFrames > 0 && look.wholeFrames === 0 && !look.unbroken,
        'silent record': look.silent,
        'narrow window': !isMetered(view.toHz) && instrument.windowHzAt(device.signal.hz) < 50e6,
      }),
    ],
    description: `${instrument.description}, ${format}, ${formatSeconds(seconds)} from ${formatSeconds(startSeconds)}, ${background.description}`,
    view,
    checks: checksOf(device),
    sound:
      timely && faults.length === 0
        ? soundnessWithoutFault(device, instrument, background)
        : UNSOUND,
    unmarked: [
      ...instrument.unmarked,
      ...unmarkedIn(background, device, scatter, seconds < AVERAGE_SECONDS),
      ...unmarkedTiming(device, instrument, background, look, spoilt),
      ...named<Unmarked>({
        'brief-clipping': inferred && clipped > 0 && clipped < MARKING_SAMPLES,
      }),
    ],
    scatter,
    results: [result],
  };
}
