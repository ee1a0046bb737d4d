import type { Stream } from '../../src/model/block.js';
import { formatHz, formatRange, formatRate } from '../../src/units.js';
import type { Transcript } from '../input.js';
import type { Tuner, Tuning } from '../tuner.js';

/** Enough to show how a stream began, where the sender decides how much there is to tell. */
const MAX_LINES = 200;

/** Tells a transcript those of the facts that are known, as "Name: value". */
export function tellFacts(
  transcript: Transcript | undefined,
  facts: Record<string, string | undefined>,
): void {
  for (const [name, value] of Object.entries(facts)) {
    if (value) transcript?.('fact', `${name}: ${value}`);
  }
}

export function tunerFacts(tuner: Tuner): Record<string, string> {
  const { ranges, gainsDb, sampleRateHz, bandwidthHz } = tuner;
  return {
    'Tuning range': ranges.map(formatRange).join(', '),
    Gains: gainsDb.length ? `${gainsDb.length} from ${gainsDb[0]} to ${gainsDb.at(-1)} dB` : 'none',
    Rate: formatRate(sampleRateHz),
    Filter: bandwidthHz === undefined ? 'unknown' : formatHz(bandwidthHz),
  };
}

export function tuningFacts({ centerHz, gainDb }: Tuning): Record<string, string | undefined> {
  return {
    Frequency: formatHz(centerHz, 10),
    Gain: gainDb === undefined ? undefined : `${gainDb} dB`,
  };
}

/** Of a radio that something else steers. */
export function streamFacts(stream: Stream): Record<string, string | undefined> {
  const { sampleRateHz, centerHz, origin } = stream;
  return { Rate: formatRate(sampleRateHz), ...tuningFacts({ centerHz, gainDb: origin?.gainDb }) };
}

/** The same transcript, for its first lines only. */
export function bounded(transcript?: Transcript): Transcript | undefined {
  if (!transcript) return undefined;
  let lines = 0;
  return (kind, text) => {
    if (++lines <= MAX_LINES) transcript(kind, text);
    if (lines === MAX_LINES + 1) transcript('received', '(What follows is left out.)');
  };
}
