import {
  isAnalyserAddress,
  openAnalyser,
} from '../../sources/instruments/analysers/open-analyser.js';
import { analyserSweeper } from './analyser-sweeper.js';
import { openRadioSweeper } from './radio-sweeper.js';
import type { Sweeper, SweepRequest } from './sweeper.js';

export async function openSweeper(address: string, request: SweepRequest): Promise<Sweeper> {
  if (!isAnalyserAddress(address)) return openRadioSweeper(address, request);
  const { job, onWarning } = request;
  const analyser = await openAnalyser(address, { setup: job.receiver.setup, onWarning });
  return analyserSweeper(analyser, request);
}
