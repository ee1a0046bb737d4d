import type { ByteRange } from '../containers/byte-source.js';
import { damaged } from '../containers/checks.js';
import type { Join } from '../format.js';
import type { Extent } from '../samples/binary-samples.js';
import type { SigmfCapture, SigmfMetadata } from './sigmf-metadata.js';

/** Time stamps often come from the host's clock, so a smaller disagreement proves no gap. */
const CLOCK_SLACK_SECONDS = 0.002;

/** The captures, counted from the dataset's first sample and covering all of it. */
function capturesOf({ global, captures }: SigmfMetadata): SigmfCapture[] {
  const offset = global['core:offset'];
  const first = captures.at(0);
  const base = first && first['core:sample_start'] >= offset ? offset : 0;
  const own = captures.map((capture) => ({
    ...capture,
    'core:sample_start': capture['core:sample_start'] - base,
  }));
  if (own[0]?.['core:sample_start'] === 0) return own;
  return [{ 'core:sample_start': 0, 'core:header_bytes': 0 }, ...own];
}

/** The samples lost between two captures: 0 for none, and NaN for an unknown number. */
function lostBetween(before: SigmfCapture, after: SigmfCapture, sampleRateHz: number): number {
  const recorded = after['core:sample_start'] - before['core:sample_start'];
  const [from, to] = [before['core:global_index'], after['core:global_index']];
  if (typeof to === 'number') {
    const lost = to - (from ?? before['core:sample_start']) - recorded;
    return lost >= 0 ? lost : NaN;
  }
  const [start, end] = [before['core:datetime'] ?? '', after['core:datetime'] ?? ''];
  const seconds = (Date.parse(end) - Date.parse(start)) / 1000 - recorded / sampleRateHz;
  const slack = `${start}${end}`.includes('.') ? CLOCK_SLACK_SECONDS : 1;
  return start !== end && seconds > slack ? Math.round(seconds * sampleRateHz) : 0;
}

export function firstFrequencyHz({ captures }: SigmfMetadata): number | undefined {
  return captures
    .map((capture) => capture['core:frequency'])
    .find((hz) => hz !== null && hz !== undefined);
}

/** Where each capture lies in the dataset, and how it follows the one before. */
export function captureExtents(
  file: { readonly name: string },
  metadata: SigmfMetadata,
  samples: ByteRange,
  frameBytes: number,
): Extent[] {
  const captures = capturesOf(metadata);
  const sampleRateHz = metadata.global['core:sample_rate'] ?? NaN;
  const firstHz = firstFrequencyHz(metadata) ?? 0;
  let [tunedHz, headerBytes] = [firstHz, 0];
  const firstListed = captures.length - metadata.captures.length;

  const joinAt = (i: number): Join => {
    if (i <= firstListed) return {};
    const { 'core:frequency': hz, 'limitline:break': stated } = captures[i];
    const lost = lostBetween(captures[i - 1], captures[i], sampleRateHz);
    const lostSamples = lost > 0 ? lost : 0;
    if (typeof hz !== 'number' || hz === tunedHz) {
      return { breakBefore: stated ?? (lost === 0 ? undefined : 'gap'), lostSamples };
    }
    tunedHz = hz;
    return { breakBefore: stated ?? 'restart', lostSamples, retuneHz: hz - firstHz };
  };

  return captures.map((capture, i) => {
    const start = capture['core:sample_start'];
    const next = captures.at(i + 1)?.['core:sample_start'];
    if (next !== undefined && next < start) throw damaged(file, 'its captures are out of order');
    headerBytes += capture['core:header_bytes'];
    const at = headerBytes + start * frameBytes;
    const length =
      next === undefined ? Math.max(0, samples.length - at) : (next - start) * frameBytes;
    return { offset: samples.offset + at, length, ...joinAt(i) };
  });
}
