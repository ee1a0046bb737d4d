import type { Detector } from '../../../src/model/detectors/table.js';
import type { Spectrum } from '../../../src/model/spectrum.js';

/** A header, the value to send, and any other reply that means the same. */
export type Setting = readonly [header: string, value: string | number, ...readsAs: string[]];

/** A correction that the analyser adds to its levels. */
export type Correction =
  | {
      readonly name: string;
      readonly header: string;
      readonly sign: 1 | -1;
      readonly switch?: string;
    }
  /** A table counts if its switch is on, and that of `all` too. */
  | { readonly name: string; readonly switch: string; readonly all?: string }
  /** Tables that a query lists by name. */
  | {
      readonly name: string;
      readonly list: string;
      readonly select: string;
      readonly switch: string;
    };

/** `command` is sent with `value` for its `%`, unless the reply to `query` is the one wanted. */
export interface Mode {
  readonly query: string;
  readonly wanted: RegExp;
  readonly command: string;
  readonly value: string;
}

/** What a model can do, where it has no query for that. */
export interface Limits {
  readonly topHz?: number;
  readonly fewestPoints: number;
  readonly mostPoints: number;
  readonly mostAttenuationDb: number;
}

/**
 * A file of `dialects/`: how one family of analysers is spoken to. A setting that a model does not
 * answer for is left out, unless it is one of `headers` or a detector's.
 */
export interface Dialect {
  /** Tested on the reply to `*IDN?`. */
  readonly identity: RegExp;
  /** Of the model that the identity names. */
  limits(model: string): Limits;
  /** A query takes `MIN` and `MAX`, which overrule `limits`. */
  readonly asksLimits?: boolean;
  /** Together they make it a spectrum analyser. */
  readonly modes: readonly Mode[];
  /** Held for the whole run. */
  readonly fixed: readonly Setting[];
  readonly headers: {
    readonly rbw: string;
    readonly vbw: string;
    readonly reference: string;
    readonly trace: string;
    /** Without it, the points are `limits.mostPoints`. */
    readonly points?: string;
    /** Without it, the reference level sets the attenuation. */
    readonly attenuation?: string;
    readonly coupling?: string;
    readonly errors?: string;
    readonly abort?: string;
    /** A query that is off while its receiver is unplugged, when a run leaves the old trace. */
    readonly plugged?: string;
  };
  readonly preamp: readonly Setting[];
  /** The reference level, less the attenuation. */
  readonly referenceDb: number;
  /** Sent with it, where that is what sets the trace's unit. */
  readonly referenceUnit?: string;
  /** The first whose settings all read back is the one in use. */
  readonly detectors: Partial<Record<Detector, readonly Setting[]>> & {
    readonly peak: readonly Setting[];
  };
  /** The detectors that the video filter does not come before. */
  readonly bypassVideo?: readonly Spectrum['detector'][];
  /** The first of `gaussian` is what tells the two apart. */
  readonly filters: { readonly gaussian: readonly Setting[]; readonly cispr?: Setting };
  /** Several sweeps in one run. Without it, each sweep is fetched, and held here. */
  readonly hold?: { readonly mode: string; readonly count: string };
  /**
   * How the end of a run is known: by `*OPC` and the event register; by the sweeping bit; or by
   * `*OPC?`, which `query-and-wait` does not believe before the sweep time is over.
   */
  readonly end: 'event' | 'condition' | 'query' | 'query-and-wait';
  /** A meter stays this long at each point, whatever the sweep time. */
  readonly meterDwellSeconds?: number;
  /** Status registers, with their bits. */
  readonly flags?: Record<'overload' | 'tooFast', readonly [register: string, bits: number]>;
  readonly corrections: readonly Correction[];
  /** It takes FFTs of so wide a band at once: it chooses its points, and has no zero span. */
  readonly fft?: {
    readonly bandHz: number;
    readonly startQuery: string;
    readonly stepQuery: string;
  };
  /** Every other header that a run changes, in the order in which they are put back. */
  readonly restored: readonly string[];
}

/** A header, and then the switch that couples it to the others. */
export const withAuto = (...headers: string[]): string[] =>
  headers.flatMap((header) => [header, `${header}:AUTO`]);

/** Such as `:CORR:CSET1` to `:CORR:CSET8`. */
export function numberedTables(
  count: number,
  switchOf: (n: number) => string,
  all?: string,
): Correction[] {
  return Array.from({ length: count }, (_, i) => ({
    name: `correction table ${i + 1}`,
    switch: switchOf(i + 1),
    all,
  }));
}

/** The top frequency of the first pattern that a model's name fits. */
export function topHzOf(model: string, tops: readonly [RegExp, ghz: number][]): number | undefined {
  const ghz = tops.find(([pattern]) => pattern.test(model))?.[1];
  return ghz && ghz * 1e9;
}
