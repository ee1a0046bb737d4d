import type { Tone } from '../../../src/calibration/tone.js';

/** At the radio's input. A HackRF can be damaged above −5 dBm, so no prompt goes higher by itself. */
export const MOST_AT_RADIO_DBM = -10;
/** Few generators go lower. */
const LEAST_DBM = -120;
/** A radio may compress before it clips. */
const MOST_DBFS = -3;
const WANTED_ABOVE_NOISE_DB = 40;
const STEP_DOWN_DB = 15;
const MOST_STEP_UP_DB = 20;
/** No level is sought between two that are this close. */
const NARROWEST_DB = 4;

export const isTooStrong = ({ levelDbfs }: Tone): boolean => levelDbfs > MOST_DBFS;

/** Looks for a level of the generator that one gain can read, between the noise and clipping. */
export class LevelSearch {
  private weakDbm = -Infinity;
  private strongDbm = Infinity;
  private stepUpDb = 0;

  /** `likelyDbm` is tried first. Nothing above `mostDbm` is asked for. */
  constructor(
    private readonly likelyDbm: number,
    private readonly mostDbm: number,
  ) {}

  tooStrong(levelDbm: number): void {
    this.strongDbm = Math.min(this.strongDbm, levelDbm);
  }

  tooWeak(levelDbm: number, aboveNoiseDb: number): void {
    this.weakDbm = Math.max(this.weakDbm, levelDbm);
    const lackDb = 5 * Math.ceil((WANTED_ABOVE_NOISE_DB - (aboveNoiseDb || 0)) / 5);
    this.stepUpDb = Math.min(MOST_STEP_UP_DB, lackDb);
  }

  /** Undefined if no level is left to try. */
  next(): number | undefined {
    const { weakDbm, strongDbm, mostDbm } = this;
    const likelyDbm = Math.min(this.likelyDbm, mostDbm);
    if (strongDbm - weakDbm <= NARROWEST_DB) return undefined;
    if (likelyDbm > weakDbm + 1 && likelyDbm < strongDbm - 1) return likelyDbm;
    const wantedDbm =
      weakDbm === -Infinity
        ? strongDbm - STEP_DOWN_DB
        : Math.min(weakDbm + this.stepUpDb, (weakDbm + strongDbm) / 2);
    const levelDbm = Math.min(mostDbm, Math.round(wantedDbm));
    return levelDbm > weakDbm + 1 && levelDbm >= LEAST_DBM ? levelDbm : undefined;
  }
}
