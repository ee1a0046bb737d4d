import { openRadioSweeper } from './radio-sweeper.js';
import type { Sweeper, SweepRequest } from './sweeper.js';

export function openSweeper(address: string, request: SweepRequest): Promise<Sweeper> {
  return openRadioSweeper(address, request);
}
