import type { CisprBand } from '../cispr.js';

/** Follows one channel's envelope. Its state is plain numbers, so that a shallow copy runs on alone. */
export interface Needle {
  /** The envelope stands at `amplitude` for `seconds`. Returns the deflection; a steady sine's is its amplitude. */
  step(amplitude: number, seconds: number): number;
  /** A faster way through many steps of envelope power. Returns the highest deflection. @internal */
  follow?(
    powers: ArrayLike<number>,
    from: number,
    count: number,
    stride: number,
    seconds: number,
  ): number;
}

/** All that limitline knows of one detector. */
export interface DetectorDescription {
  /** In flags, limit files, results and messages. */
  readonly name: string;
  readonly title: string;
  /** How it reads, for the report. */
  readonly method: string;
  /** Of its curve on the light page and on the dark one, as six hex digits. */
  readonly colours: readonly [light: string, dark: string];
  /** The other detectors that never read lower behind the same filter. */
  readonly boundedBy: readonly string[];
  /** The filters that can be asked for. Without it, the CISPR band sets the filter. */
  readonly rbwRangeHz?: readonly [narrowest: number, widest: number];
  /** A meter runs behind the CISPR filters, and the peak detector stands in until it has settled. */
  readonly meter?: {
    /** How analysers and limit tables spell it. */
    readonly spelling: RegExp;
    needle(band: CisprBand): Needle;
  };
}
