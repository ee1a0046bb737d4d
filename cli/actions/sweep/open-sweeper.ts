import {
  isAnalyserAddress,
  openAnalyser,
} from '../../../sources/instruments/analysers/open-analyser.js';
import { analyserSweeper } from './analyser-sweeper.js';
import { calibrationGaps, gapLines, type CalibrationGaps } from './calibration-gaps.js';
import { openRadioSweeper } from './radio-sweeper.js';
import type { Sweeper, SweepRequest } from './sweeper.js';

/** The plan names the gaps, and so does a real sweep, once, before its first step. */
function namingGaps(sweeper: Sweeper, found: CalibrationGaps, { job }: SweepRequest): Sweeper {
  const lines = gapLines(found);
  const unsaid = [...lines];
  return {
    ...sweeper,
    plan(resume) {
      const { text, facts } = sweeper.plan(resume);
      const more = { calibrationGaps: found.gaps, calibrateCommand: found.command };
      return {
        text: lines.length > 0 ? [text, '', ...lines].join('\n') : text,
        facts: { ...facts, ...more },
      };
    },
    take(steering) {
      // The result has reasons of its own for these, so they are only printed.
      for (const line of unsaid.splice(0)) job.input.onWarning?.(line);
      return sweeper.take(steering);
    },
  };
}

export async function openSweeper(address: string, request: SweepRequest): Promise<Sweeper> {
  const { job, range, onWarning } = request;
  if (!isAnalyserAddress(address)) {
    const { tuner: radio, ...sweeper } = await openRadioSweeper(address, request);
    const gaps = calibrationGaps(job, range, { address, ranges: radio.ranges, radio });
    return namingGaps(sweeper, gaps, request);
  }
  const analyser = await openAnalyser(address, {
    setup: job.receiver.setup,
    range: request.range,
    onWarning,
  });
  const gaps = calibrationGaps(job, range, { address, ranges: [analyser.abilities.range] });
  return namingGaps(analyserSweeper(analyser, request), gaps, request);
}
