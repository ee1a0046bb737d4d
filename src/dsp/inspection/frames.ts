import { NO_LEVEL_DB, type Activity } from '../../model/activity.js';
import { dbOf } from '../decibels.js';

/** 6 dB. The power of 128 values of white noise strays this far once in 10¹⁷ slices. */
const ON_RATIO = 4;

/** A burst goes on down to here, so that one near the threshold does not fall apart. */
const STAY_RATIO = 2;

const LONGEST_GAP_SLICES = 2;

/** The quiet is the mean of about so many slices: too slow to follow the rise of a burst. */
const QUIET_SLICES = 256;

/** What one stretch showed. */
export type Bursts = Omit<
  Activity,
  'recordSeconds' | 'periodic' | 'offsetDbfs' | 'offsetCapDbfs' | 'quietDbfsPerHz' | 'crest'
>;

const NO_BURSTS: Bursts = {
  bursts: false,
  frames: 0,
  frameSeconds: 0,
  periodSeconds: 0,
  frameDbfs: NO_LEVEL_DB,
  frameOverQuietDb: 0,
  cutDbfs: NO_LEVEL_DB,
  cutSeconds: 0,
};

/** Slices that belong together. */
class Run {
  first = 0;
  last = 0;
  slices = 0;
  energy = 0;
  highest = 0;
  private firstPower = 0;
  private lastPower = 0;

  add(slice: number, power: number): void {
    if (this.slices++ === 0) {
      this.first = slice;
      this.firstPower = power;
    }
    this.last = slice;
    this.lastPower = power;
    this.energy += power;
    if (power > this.highest) this.highest = power;
  }

  /** The first and last slice are on for only part of their time. */
  get onPower(): number {
    const { slices, energy } = this;
    if (slices <= 2) return this.highest;
    return Math.max(energy / slices, (energy - this.firstPower - this.lastPower) / (slices - 2));
  }
}

/** Follows the power of one record's slices, and parts it into the quiet and the bursts. */
export class FrameTracker {
  quietPower = 0;
  private quietSlices = 0;
  /** The slices behind `quietPower`, which prove to be a burst if the power falls. */
  private lead = new Run();
  private burst?: Run;
  private lastStart?: number;
  /** Of a burst that the record began in. */
  private leadSlices = 0;
  private seen = { ...NO_BURSTS };

  constructor(private readonly sliceSeconds: number) {}

  /** Changes in power that stay under `floor` mean nothing. */
  add(slice: number, power: number, floor: number, periodic: boolean): void {
    const { quietPower, burst } = this;
    const ratio = burst ? STAY_RATIO : ON_RATIO;
    if (this.quietSlices > 0 && power > ratio * Math.max(quietPower, floor)) {
      (burst ?? this.start(slice)).add(slice, power);
      this.seen.bursts = true;
      return;
    }
    if (burst && slice - burst.last > LONGEST_GAP_SLICES) this.noteFrame(burst, 1);
    if (ON_RATIO * Math.max(power, floor) < quietPower) this.fall(power, periodic);
    if (this.quietSlices < QUIET_SLICES) this.quietSlices++;
    this.quietPower += (power - this.quietPower) / this.quietSlices;
    this.lead.add(slice, power);
  }

  /** Ends the record, whose last slice was `lastSlice`. */
  end(lastSlice: number, periodic: boolean): void {
    const { burst, leadSlices } = this;
    if (!burst) return;
    if (burst.last < lastSlice) this.noteFrame(burst, 1);
    else if (!periodic) this.noteCut(burst);
    else {
      // It goes on at the record's start, where it may have been counted.
      burst.first -= leadSlices;
      this.noteFrame(burst, leadSlices ? 0 : 1);
    }
  }

  /** What was seen since the last call. */
  take(): Bursts {
    const { seen } = this;
    this.seen = { ...NO_BURSTS };
    return seen;
  }

  private start(slice: number): Run {
    const { seen, lastStart = slice } = this;
    seen.periodSeconds = Math.max(seen.periodSeconds, (slice - lastStart) * this.sliceSeconds);
    this.lastStart = slice;
    return (this.burst = new Run());
  }

  /** What was taken for the quiet was a burst, and began before the record did. */
  private fall(power: number, periodic: boolean): void {
    const { lead, burst } = this;
    this.seen.bursts = true;
    this.quietPower = power;
    if (periodic) this.noteFrame(lead, this.leadSlices ? 0 : 1);
    else this.noteCut(burst && burst.energy > lead.energy ? burst : lead);
    this.leadSlices += lead.slices;
    this.lead = new Run();
    this.quietSlices = 0;
    this.burst = this.lastStart = undefined;
  }

  private noteFrame({ first, last, onPower }: Run, count: number): void {
    const { seen } = this;
    seen.frames += count;
    seen.frameSeconds = Math.max(seen.frameSeconds, (last - first + 1) * this.sliceSeconds);
    seen.frameDbfs = Math.max(seen.frameDbfs, dbOf(onPower));
    seen.frameOverQuietDb = Math.max(seen.frameOverQuietDb, dbOf(onPower) - dbOf(this.quietPower));
    this.burst = undefined;
  }

  private noteCut({ slices, energy, highest, onPower }: Run): void {
    if (dbOf(onPower) <= this.seen.cutDbfs) return;
    this.seen.cutDbfs = dbOf(onPower);
    // Within a slice or two, the burst may have been far shorter than they are.
    this.seen.cutSeconds = (energy / highest / (slices <= 2 ? 4 : 1)) * this.sliceSeconds;
  }
}
