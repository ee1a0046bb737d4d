import { scalingOf, type SampleBlock } from '../../../src/model/block.js';
import { clippedCount, isDead, type Health } from '../../../src/model/health.js';
import { formatRate, formatSeconds, powerToDb } from '../../../src/units.js';
import type { Arrival, Capture } from './capture.js';
import { finding, type Finding } from './visit.js';

/** The least time between the two arrivals that give the rate. */
const MIN_TIMED_SECONDS = 0.5;
/** Above a busy computer's jitter, and below the step between any two usual rates. */
const RATE_TOLERANCE = 0.03;
/** No mistake of format or rate explains more: that is a recording, played as fast as it is read. */
const UNPACED = 10;

const lagOf = ({ clockSeconds, streamSeconds }: Arrival): number => clockSeconds - streamSeconds;

/** Bursts and queues only ever delay a block, so the least delayed one tells the time best. */
function promptest(arrivals: readonly Arrival[]): Arrival {
  return arrivals.reduce((best, each) => (lagOf(each) < lagOf(best) ? each : best));
}

/** Seconds of samples for each second of the clock, from the first third to the last. */
function speedOf(arrivals: readonly Arrival[]): number | undefined {
  const [first, last] = [arrivals[0], arrivals[arrivals.length - 1]];
  const spanSeconds = last.clockSeconds - first.clockSeconds;
  const streamSeconds = last.streamSeconds - first.streamSeconds;
  if (streamSeconds > UNPACED * spanSeconds && streamSeconds > 1)
    return streamSeconds / spanSeconds;
  if (spanSeconds < MIN_TIMED_SECONDS) return undefined;
  const from = promptest(
    arrivals.filter((a) => a.clockSeconds <= first.clockSeconds + spanSeconds / 3),
  );
  const to = promptest(
    arrivals.filter((a) => a.clockSeconds >= last.clockSeconds - spanSeconds / 3),
  );
  return (to.streamSeconds - from.streamSeconds) / (to.clockSeconds - from.clockSeconds);
}

export function rateFinding({ pace, arrivals, blocks }: Capture): Finding {
  const skipped = (why: string): Finding => finding('rate', 'skipped', why);
  if (pace === 'simulated') return skipped('A simulation keeps to no clock.');
  if (pace === 'records')
    return skipped("An oscilloscope's records cannot be held against the clock.");
  const speed = speedOf(arrivals);
  if (speed === undefined) return skipped('The samples came in too short a time to be timed.');
  if (pace === 'pipe' && speed > UNPACED)
    return skipped('The pipe runs far ahead of the clock, as a recording does.');
  const { sampleRateHz } = blocks[0].stream;
  const timed = `${formatRate(Number((speed * sampleRateHz).toPrecision(3)))} by the clock`;
  const both = `${timed}, and ${formatRate(sampleRateHz)} is stated.`;
  if (Math.abs(speed - 1) <= RATE_TOLERANCE) return finding('rate', 'ok', both);
  const remedy =
    speed < 1
      ? 'Samples are lost unseen, or the rate or format is wrong. Try a lower --rate, another USB port or a wired network.'
      : "The rate or format is wrong, and so is every frequency; or the source is a recording. Check --rate and --format against the source's own.";
  return finding('rate', 'problem', `${both} ${remedy}`);
}

export function lossFinding({ gaps, lostSamples, samples }: Capture, health: Health): Finding {
  const { zeroRuns, notFiniteSamples } = health;
  const remedy = 'Lower the rate, or try another USB port or a wired network.';
  const problem = (what: string): Finding => finding('loss', 'problem', what);
  if (gaps > 0) {
    const lost = lostSamples > 0 ? `${lostSamples} samples were` : 'Samples were';
    return problem(`${lost} lost in ${gaps} ${gaps === 1 ? 'gap' : 'gaps'}. ${remedy}`);
  }
  if (notFiniteSamples > 0)
    return problem(`${notFiniteSamples} samples are not numbers. Check --format.`);
  if (zeroRuns)
    return problem(`Stretches are all zeros, as is written for lost samples. ${remedy}`);
  return finding('loss', 'ok', `No gap shows in ${samples} samples.`);
}

export function clippingFinding(health: Health, { stream }: SampleBlock, seconds: number): Finding {
  const isScope = stream.origin?.oscilloscope;
  if (clippedCount(health) > 0) {
    const remedy = isScope
      ? 'Choose more volts a division, and centre the trace'
      : 'Lower the gain';
    const message = `The samples reach the converter's rails, which hides peaks and makes spurs. ${remedy}, or add attenuation.`;
    return finding('clipping', 'problem', message);
  }
  const peak = Math.max(Math.abs(health.highest?.value ?? 0), Math.abs(health.lowest?.value ?? 0));
  const level = isScope
    ? `${Number(peak.toPrecision(3))} V`
    : `${powerToDb(peak ** 2).toFixed(1)} dBFS`;
  const highest = peak > 0 ? ` The largest value is ${level}.` : '';
  return finding('clipping', 'ok', `None in ${formatSeconds(seconds)}.${highest}`);
}

export function signalFinding(health: Health, { samples }: SampleBlock): Finding {
  const problem = (what: string): Finding => finding('input', 'problem', what);
  if (isDead(health))
    return problem('It stands at one value. Check the cable, the gain and the sample format.');
  if (health.deadChannel)
    return problem(
      'One of I and Q is constant, or they are equal. Check the radio and the sample format.',
    );
  const swing = (health.highest?.value ?? 0) - (health.lowest?.value ?? 0);
  if (!(samples instanceof Float32Array) && swing < 1.5 * scalingOf(samples).scale)
    return problem(
      'It only flickers between two codes, so weak signals read wrong. Raise the gain.',
    );
  return finding('input', 'ok', 'It is alive.');
}
