import type { Origin } from '../../../src/model/block.js';
import { HEALTHY, type Health } from '../../../src/model/health.js';
import { receiverRange, type Mixer } from '../../../src/model/mixer.js';
import type { FrequencyRange } from '../../../src/model/range.js';
import type { Reason } from '../../../src/model/result.js';
import type { Spectrum } from '../../../src/model/spectrum.js';
import { formatHz, formatSeconds } from '../../../src/units.js';
import {
  nearestPoints,
  type Scan,
  type ScanRequest,
  type SweptAnalyser,
} from '../../instruments/analysers/analyser.js';
import { ATTENUATION_STEP_DB, isCompressed } from './compression.js';
import type { ListeningPlace } from './listening-places.js';
import type { Filter } from './needs.js';
import type { Look } from './plan.js';
import { listen, NARROWEST_LISTENING_HZ, STEADY, type Rhythm, type Watch } from './period.js';
import { readingOf } from './reading.js';

export interface ScannerOptions {
  readonly mixer?: Mixer;
  readonly signal: AbortSignal;
  readonly onWarning?: (message: string) => void;
  /** What its spectra carry, beside the analyser's own origin. */
  readonly origin: Pick<Origin, 'sweep' | 'live' | 'periodSeconds'>;
}

/** Enough to show a level in time, for one reading in zero span. */
const STAY_POINTS = 201;

/** Turns looks into spectra. It adds attenuation when the analyser overloads, and marks all that follows. */
export class Scanner {
  private attenuationDb: number;
  private wasOverloaded = false;
  /** For an analyser with no flag: it compresses even behind all of its attenuation. */
  private staysCompressed = false;
  private sending: Health['sending'];
  private origin: Origin;

  constructor(
    private readonly analyser: SweptAnalyser,
    private readonly options: ScannerOptions,
  ) {
    this.attenuationDb = analyser.abilities.attenuationDb;
    this.origin = { ...analyser.origin, ...options.origin };
  }

  /** Does for an analyser what an overload flag would. */
  async checkOverload(): Promise<void> {
    const { analyser, options } = this;
    if (analyser.abilities.flagsOverload) return;
    const scan = (request: ScanRequest): Promise<Scan> => analyser.scan(request, options.signal);
    while (
      !this.staysCompressed &&
      (await isCompressed(scan, analyser.abilities, this.attenuationDb))
    )
      this.staysCompressed = !this.attenuate();
  }

  /** One run, of as many sweeps as watch each point for `seconds`. */
  async take(look: Look, seconds = 0): Promise<Spectrum | undefined> {
    const wanted = look.points > 1 ? look.points : STAY_POINTS;
    const points = nearestPoints(this.analyser.abilities, wanted);
    const share = look.points > 1 ? Math.max(1, Math.floor(points / look.points)) : points;
    const isAverage = look.detector === 'rms' && look.points > 1;
    const dwellSeconds = isAverage ? look.dwellSeconds : look.dwellSeconds / share;
    const sweeps = Math.max(1, Math.ceil(seconds / (share * dwellSeconds) - 1e-6));
    const scan = await this.scan(look, { points, dwellSeconds, sweeps });
    const reading = readingOf(scan, look, scan.levelsDbm.length < points ? 1 : share);
    const isBent = scan.overloaded || this.staysCompressed;
    const health = this.wasOverloaded
      ? { ...HEALTHY, clippedValues: 1, clippedOutOfView: isBent || undefined }
      : HEALTHY;
    const origin = { name: this.origin.name, gainDb: scan.gainDb };
    return reading && this.stamped({ ...reading, health, origin });
  }

  /** A spectrum with all that is known by now of how the device sends. */
  stamped(spectrum: Spectrum): Spectrum {
    const health = { ...(spectrum.health ?? HEALTHY), sending: this.sending };
    return { ...spectrum, health, origin: { ...spectrum.origin, ...this.origin } };
  }

  /** How the device sends at a place. */
  async listenAt({ hz, seenDbm }: ListeningPlace, rbwHz: number): Promise<Rhythm> {
    const { abilities } = this.analyser;
    // Samples of a level miss what lies between them, so they give no period to rely on.
    if (rbwHz < NARROWEST_LISTENING_HZ || !abilities.detectors.includes('peak')) return STEADY;
    const place = { fromHz: hz, toHz: hz, detector: 'peak', rbwHz } as const;
    const watch: Watch = (points, dwellSeconds) =>
      this.scan(place, { points, dwellSeconds, sweeps: 1 });
    return listen(watch, seenDbm, { ...abilities, rbwHz });
  }

  /** The spectra that follow say so, and are judged by it. */
  adopt({ periodSeconds, kind }: Rhythm): void {
    if (periodSeconds === undefined) return void (this.sending = kind);
    const often = kind === 'regular' ? 'every' : 'at intervals of up to';
    const note = `The device was seen to send ${often} ${formatSeconds(periodSeconds)}.`;
    const notes = [...(this.analyser.origin.notes ?? []), note];
    this.origin = { ...this.origin, periodSeconds, notes, warnings: this.analyser.origin.warnings };
  }

  /** The result repeats it, unless a period is found after all. */
  warn(warning: Reason): void {
    this.origin = { ...this.origin, warnings: [...(this.origin.warnings ?? []), warning] };
  }

  private async scan(
    place: Filter & FrequencyRange,
    timing: Pick<ScanRequest, 'points' | 'dwellSeconds' | 'sweeps'>,
  ): Promise<Scan> {
    const { mixer, signal } = this.options;
    const { fromHz, detector, rbwHz, cispr } = place;
    const request = { ...receiverRange(mixer, place), detector, rbwHz, cispr, ...timing };
    for (;;) {
      const { attenuationDb } = this;
      const scan = await this.analyser.scan({ ...request, attenuationDb }, signal);
      if (!scan.overloaded || !this.attenuate(` near ${formatHz(fromHz, 4)}`)) return scan;
    }
  }

  /** Says whether there was more attenuation to add. */
  private attenuate(where = ''): boolean {
    const { name, abilities } = this.analyser;
    const { attenuationDb: before } = this;
    this.wasOverloaded = true;
    this.attenuationDb = Math.min(abilities.mostAttenuationDb, before + ATTENUATION_STEP_DB);
    if (this.attenuationDb <= before) return false;
    this.options.onWarning?.(
      `${name} overloads${where} behind ${before} dB, so it goes on with ?attenuation=${this.attenuationDb}.`,
    );
    return true;
  }
}
