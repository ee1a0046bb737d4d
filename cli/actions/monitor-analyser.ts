import type { Observable } from 'rxjs';
import type { SweptAnalyser } from '../../sources/instruments/analysers/analyser.js';
import { watchAnalyser } from '../../sources/sweep/analyser/watch-analyser.js';
import { mixerOf } from '../../src/calibration/calibration.js';
import { LimitlineError } from '../../src/errors.js';
import { antennaRange } from '../../src/model/mixer.js';
import type { FrequencyRange } from '../../src/model/range.js';
import type { Spectrum } from '../../src/model/spectrum.js';
import type { Job } from '../measurement/job.js';

/** `--from` to `--to`, or else what the analyser was showing. */
function spanOf({ name, abilities }: SweptAnalyser, { receiver }: Job): FrequencyRange {
  const found = abilities.foundSpan && antennaRange(mixerOf(receiver.setup), abilities.foundSpan);
  const { fromHz = found?.fromHz, toHz = found?.toHz } = receiver;
  if (fromHz !== undefined && toHz !== undefined && fromHz < toHz)
    return { fromHz: Math.max(0, fromHz), toHz };
  throw new LimitlineError(`${name} needs a span to show. Give it as --from 6G --to 7G.`);
}

/** What `monitor` measures of a spectrum analyser. */
export function liveSpectra(
  analyser: SweptAnalyser,
  job: Job,
  onWarning: (message: string) => void,
): Observable<readonly Spectrum[]> {
  const { setup, detectors } = job.receiver;
  const { periodSeconds, frameLengthSeconds, releasedAtSeconds } = job.capture;
  if (releasedAtSeconds !== undefined) {
    throw new LimitlineError(
      `${analyser.name} sweeps, so it cannot time the end of a transmission. Leave out --released-at, or use a radio.`,
    );
  }
  return watchAnalyser(analyser, {
    ...spanOf(analyser, job),
    ...{ limits: job.judging.limits, setup, detectors },
    ...{ periodSeconds, frameLengthSeconds, onWarning },
  });
}
