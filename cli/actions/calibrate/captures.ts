import { takeWhile, tap } from 'rxjs';
import { plainText } from '../../../sinks/terminal/text.js';
import { openInput } from '../../../sources/open-input.js';
import { naming } from '../../../sources/text/small-file.js';
import { ToneFinder, type Tone } from '../../../src/calibration/tone.js';
import { LimitlineError } from '../../../src/errors.js';
import { sampleCount } from '../../../src/model/block.js';
import { bothHzText, isSameConversion } from '../../../src/model/mixer.js';
import { forEach, type CalibrateJob } from './job.js';
import { listen, pointOf, pointText, storeFullScale, tablePath, type Point } from './full-scale.js';
import { ToneFeed } from './tone-feed.js';

/** Enough to see that a tone is steady, and the end of a radio's endless stream. */
const LISTEN_SECONDS = 0.5;

async function measureTone(address: string, job: CalibrateJob, nearHz?: number): Promise<Tone> {
  const input = await openInput(address, { ...job.input, gainDb: job.gainsDb?.[0] });
  if (input.kind !== 'samples') {
    throw new LimitlineError(`${input.name} holds spectra, which need no full-scale level.`);
  }
  const { invert, skipSeconds = 0 } = job.receiver;
  let leftSeconds = skipSeconds + LISTEN_SECONDS;
  let isReal = false;
  const blocks$ = input.blocks$.pipe(
    tap(({ stream }) => (isReal = !stream.complex)),
    takeWhile((b) => (leftSeconds -= sampleCount(b) / b.stream.sampleRateHz) > 0, true),
  );
  const finder = new ToneFinder(nearHz);
  await listen(blocks$, job.receiver, (trace) => naming(input.name, () => finder.add(trace)));
  if (invert && isReal) {
    job.input.onWarning?.('--invert does nothing with real samples (unused-option).');
  }
  return naming(input.name, () => finder.tone());
}

async function store(out: string, points: readonly Point[], feed: ToneFeed): Promise<string> {
  const [{ gainDb, mixer }] = points;
  if (points.some((point) => point.gainDb !== gainDb)) {
    throw new LimitlineError(
      'The recordings differ in gain. Keep one table for each gain setting.',
    );
  }
  if (points.some((point) => !isSameConversion(point.mixer, mixer))) {
    throw new LimitlineError('The recordings differ in their mixer. Keep one table for each LO.');
  }
  const simulated = points.some((point) => point.simulated);
  const path = tablePath(out, gainDb);
  await storeFullScale(path, { gainDb, simulated, mixerInTable: feed.mixerInTable }, points);
  return path;
}

/** Inputs that each hold one tone already. */
export async function calibrateCaptures(
  addresses: readonly string[],
  job: CalibrateJob,
): Promise<void> {
  const levelsDbm = forEach('input', addresses.length, '--tone-dbm', job.levelsDbm);
  const tonesHz = forEach('input', addresses.length, '--tone', job.tonesHz);
  const points: Point[] = [];
  const feeds: ToneFeed[] = [];
  for (const [i, address] of addresses.entries()) {
    const tone = await measureTone(address, job, tonesHz.at(i));
    const frequencyHz = tonesHz.at(i) ?? Number(tone.frequencyHz.toPrecision(6));
    feeds.push(new ToneFeed(job.receiver.setup, tone.mixer));
    points.push(pointOf(tone, frequencyHz, levelsDbm[i], feeds[i]));
  }
  const stored = job.out && (await store(job.out, points, feeds[0]));
  const told = feeds.flatMap((feed) => (feed.mixer || job.setupFile ? feed.describe() : []));
  const meaning = [...new Set(told)].map(plainText);
  if (job.json) {
    for (const line of meaning) console.error(line);
    return console.log(JSON.stringify(points, null, 2));
  }
  for (const line of meaning) console.log(line);
  for (const point of points) {
    console.log(`${bothHzText(point.mixer, point.frequencyHz)}: ${pointText(point)}`);
  }
  if (points.some(({ simulated }) => simulated)) {
    console.log('Simulated input: this says nothing about a real receiver.');
  }
  if (stored) console.log(`Stored in ${stored}.`);
}
