import { MAX_FREQUENCY_HZ } from '../model/block.js';
import type { DistanceRule, Mask, Segment } from '../model/limit-class.js';
import { powerToDb } from '../units.js';

export const LIMITS_FORMAT = { format: 'limitline-limits', version: 1 } as const;

/** A row of a table: the frequency in MHz where a level starts, and that level. */
export type Step = readonly [fromMhz: number, level: number];

/** A staircase. Each level holds until the next one starts, and the last until `toHz`. */
export function steps(rows: readonly Step[], toHz = MAX_FREQUENCY_HZ): Segment[] {
  const hertz = (mhz: number): number => Math.round(mhz * 1e6);
  return rows.map(([fromMhz, level], i) => ({
    fromHz: hertz(fromMhz),
    toHz: i + 1 < rows.length ? hertz(rows[i + 1][0]) : toHz,
    level,
  }));
}

/** Sums of tabulated figures keep the table's digits: −70 + 41.3 is −28.7. */
export function shifted(segments: readonly Segment[], db: number): Segment[] {
  const add = (level: number): number => Number((level + db).toFixed(9));
  return segments.map((segment) => ({
    ...segment,
    level: add(segment.level),
    ...(segment.toLevel !== undefined && { toLevel: add(segment.toLevel) }),
  }));
}

/** The EIRP in dBm that makes a field in free space: P = (E·d)² / 30. */
export function eirpOfField(microvoltsPerM: number, distanceM: number): number {
  return powerToDb((microvoltsPerM * 1e-6 * distanceM) ** 2 / 30) + 30;
}

export function quasiPeakMask(clause: string, segments: readonly Segment[]): Mask {
  return { id: 'quasi-peak', title: 'Quasi-peak', clause, detector: 'quasi-peak', segments };
}

export function cisprAverageMask(clause: string, segments: readonly Segment[]): Mask {
  const id = 'cispr-average';
  return { id, title: 'CISPR average', clause, detector: id, segments };
}

export function averageMask(clause: string, segments: readonly Segment[]): Mask {
  return {
    id: 'average',
    title: 'Average in 1 MHz',
    clause,
    detector: 'rms',
    rbwHz: 1e6,
    segments,
  };
}

export function gnssMask(clause: string, level: number): Mask {
  const segments = [
    { fromHz: 1164e6, toHz: 1240e6, level },
    { fromHz: 1559e6, toHz: 1610e6, level },
  ];
  const title = 'GNSS bands in 1 kHz';
  return { id: 'gnss', title, clause, detector: 'rms', rbwHz: 1e3, otherRbw: 'wider', segments };
}

export function peakMask(clause: string, segments: readonly Segment[], atMaximum = true): Mask {
  const filter = { detector: 'peak', rbwHz: 50e6, otherRbw: 'narrower' } as const;
  return { id: 'peak', title: 'Peak in 50 MHz', clause, ...filter, atMaximum, segments };
}

export function elevationMask(clause: string, levels: Pick<Segment, 'level' | 'since'>[]): Mask {
  const segments = levels.map((level) => ({ fromHz: 23.6e9, toHz: 24e9, ...level }));
  const title = 'Average at 30° and more above the horizon';
  return { ...averageMask(clause, segments), id: 'elevation', title, minElevationDeg: 30 };
}

/**
 * The general limits that Canada and the United States share: quasi-peak, but average in 9–90 and
 * 110–490 kHz. Up to 1705 kHz they fall by 20 dB a decade from `levelAt1Khz`. They are written for
 * 300 m up to 490 kHz, and for 30 m up to 30 MHz.
 */
export function generalMasks(
  clause: string,
  levelAt1Khz: number,
  above: Segment[],
  distanceRule: DistanceRule,
): Mask[] {
  const falling = (fromKhz: number, toKhz: number): Segment => ({
    fromHz: fromKhz * 1e3,
    toHz: toKhz * 1e3,
    level: levelAt1Khz - powerToDb(fromKhz ** 2),
    toLevel: levelAt1Khz - powerToDb(toKhz ** 2),
  });
  const written = (segment: Segment): Segment =>
    segment.toHz > 30e6 ? segment : { ...segment, distanceM: segment.toHz > 490e3 ? 30 : 300 };
  return [
    quasiPeakMask(clause, [falling(90, 110), falling(490, 1705), ...above].map(written)),
    cisprAverageMask(clause, [falling(9, 90), falling(110, 490)].map(written)),
  ].map((mask) => ({ ...mask, distanceRule }));
}
