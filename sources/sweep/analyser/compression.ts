import { highest } from '../../../src/hold/slot.js';
import { SURVEY_RBW_HZ } from '../../../src/limits/requests.js';
import {
  nearestPoints,
  type Abilities,
  type Scan,
  type ScanRequest,
} from '../../instruments/analysers/analyser.js';

export const ATTENUATION_STEP_DB = 10;

const SWEEP_SECONDS = 2;
const POINTS = 751;
/** Clear of the analyser's own line at 0 Hz. */
const LOWEST_WIDTHS = 5;
/** At the mixer, in 1 MHz. Less cannot compress it, even if it is 500 MHz wide. */
const HARMLESS_DBM = -55;
/** More attenuation raises the floor, which must not raise the signal's reading. */
const OVER_FLOOR_DB = 20;
const COMPRESSED_DB = 1;

/**
 * The test for an analyser with no overload flag: the strongest signal in all of its range reads
 * higher behind more attenuation. It must do so twice, since a signal may change meanwhile.
 */
export async function isCompressed(
  scan: (request: ScanRequest) => Promise<Scan>,
  abilities: Abilities,
  attenuationDb: number,
): Promise<boolean> {
  const { range, mostAttenuationDb } = abilities;
  const points = nearestPoints(abilities, POINTS);
  const levelsBehind = async (db: number): Promise<Float32Array> => {
    const fromHz = Math.max(range.fromHz, LOWEST_WIDTHS * SURVEY_RBW_HZ);
    const filter = { detector: 'peak', rbwHz: SURVEY_RBW_HZ } as const;
    const timing = { points, dwellSeconds: SWEEP_SECONDS / points, sweeps: 1 };
    return (await scan({ ...range, fromHz, ...filter, ...timing, attenuationDb: db })).levelsDbm;
  };
  // At the end of the attenuator, the step is taken the other way.
  const moreDb = Math.min(mostAttenuationDb, attenuationDb + ATTENUATION_STEP_DB);
  const lessDb = Math.max(0, moreDb - ATTENUATION_STEP_DB);
  const first = await levelsBehind(lessDb);
  const [top, floor] = [highest(first), first.toSorted()[Math.floor(first.length / 10)]];
  if (top - lessDb < HARMLESS_DBM || top - floor < OVER_FLOOR_DB) return false;
  const behindMore = highest(await levelsBehind(moreDb));
  if (behindMore <= top + COMPRESSED_DB) return false;
  const again = highest(await levelsBehind(lessDb));
  const least = Math.min(behindMore, highest(await levelsBehind(moreDb)));
  return least > Math.max(top, again) + COMPRESSED_DB;
}
