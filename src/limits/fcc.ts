import type { CeaseRule, ContainmentRule, LimitClass, Mask } from '../model/limit-class.js';
import {
  averageMask,
  cisprAverageMask,
  eirpOfField,
  elevationMask,
  generalMasks,
  gnssMask,
  LIMITS_FORMAT,
  peakMask,
  quasiPeakMask,
  steps,
  type Step,
} from './segments.js';

const PART_15 = {
  ...LIMITS_FORMAT,
  standard: 'FCC 47 CFR Part 15 (editions up to 2018, not the current eCFR)',
};

const RADIATED = { ...PART_15, unit: 'dBm EIRP' } as const;

const BELOW_30_MHZ = { clause: '15.31(f)(2)', dbPerDecade: 40 };

/** 15.209, in µV/m at 30 m and at 3 m. */
const GENERAL: Step[] = [
  [1.705, eirpOfField(30, 30)],
  [30, eirpOfField(100, 3)],
  [88, eirpOfField(150, 3)],
  [216, eirpOfField(200, 3)],
];

const general = (rows: Step[], toHz: number): Mask[] =>
  generalMasks('15.209', eirpOfField(2400, 300), steps(rows, toHz), BELOW_30_MHZ);

interface Section {
  readonly title: string;
  /** Where the class is only a paragraph of its section. */
  readonly clause?: string;
  readonly average: readonly Step[];
  readonly gnss: number;
  readonly noPeakLimit?: boolean;
  readonly elevation?: Mask;
  readonly band: Omit<ContainmentRule, 'clause'>;
  readonly cease?: Omit<CeaseRule, 'clause'>;
  readonly bandwidth?: LimitClass['bandwidth'];
}

function section(name: string, entry: Section): LimitClass {
  const { title, clause = name, average, gnss, noPeakLimit, elevation, band, cease } = entry;
  return {
    ...RADIATED,
    id: `fcc/${name}`,
    title,
    masks: [
      ...general(GENERAL, 960e6),
      averageMask(clause, steps(average)),
      gnssMask(clause, gnss),
      ...(noPeakLimit ? [] : [peakMask(clause, steps([[960, 0]]))]),
      ...(elevation ? [elevation] : []),
    ],
    bandwidth: entry.bandwidth ?? { clause: '15.503', minHz: 500e6, minFractional: 0.2 },
    containment: { clause, ...band },
    ...(cease && { cease: { clause, ...cease } }),
  };
}

const TEN_SECONDS = { withinSeconds: 10 };
const UWB_BAND = { edges: { fromHz: 3.1e9, toHz: 10.6e9 } };

// prettier-ignore
const IMAGING_MASK: Step[] =
  [[960, -65.3], [1610, -53.3], [1990, -51.3], [3100, -41.3], [10600, -51.3]];

/** The mains limits that 15.207 and CISPR 32 class B share, in dBµV. */
// prettier-ignore
export function residentialMainsMasks(clause: string): Mask[] {
  const slope = { fromHz: 150e3, toHz: 500e3 };
  return [
    quasiPeakMask(clause, [{ ...slope, level: 66, toLevel: 56 }, ...steps([[0.5, 56], [5, 60]], 30e6)]),
    cisprAverageMask(clause, [{ ...slope, level: 56, toLevel: 46 }, ...steps([[0.5, 46], [5, 50]], 30e6)]),
  ];
}

/** Tables are rows of [from MHz, dBm EIRP]. */
// prettier-ignore
export const FCC_CLASSES: readonly LimitClass[] = [
  section('15.509', {
    title: 'Ground penetrating and wall imaging radar',
    average: IMAGING_MASK,
    gnss: -75.3,
    band: { edges: { fromHz: 0, toHz: 10.6e9 } },
    cease: TEN_SECONDS,
  }),
  section('15.510-below-960', {
    title: 'Through-wall imaging, below 960 MHz',
    clause: '15.510(c)',
    average: [[960, -65.3], [1610, -53.3], [1990, -51.3]],
    gnss: -75.3,
    noPeakLimit: true,
    band: { edges: { fromHz: 0, toHz: 960e6 } },
    cease: TEN_SECONDS,
  }),
  section('15.510', {
    title: 'Through-wall imaging, 1.99 to 10.6 GHz',
    clause: '15.510(d)',
    average: [[960, -46.3], [1610, -41.3], [10600, -51.3]],
    gnss: -56.3,
    band: { center: { fromHz: 1.99e9, toHz: 10.6e9 } },
  }),
  section('15.511', {
    title: 'Surveillance system',
    average: [[960, -53.3], [1610, -51.3], [1990, -41.3], [10600, -51.3]],
    gnss: -63.3,
    band: { edges: { fromHz: 1.99e9, toHz: 10.6e9 } },
  }),
  section('15.513', {
    title: 'Medical imaging system',
    average: IMAGING_MASK,
    gnss: -75.3,
    band: UWB_BAND,
    cease: TEN_SECONDS,
  }),
  section('15.515', {
    title: 'Vehicular radar (text of 2017)',
    average: [[960, -75.3], [1610, -61.3], [22000, -41.3], [29000, -51.3], [31000, -61.3]],
    gnss: -85.3,
    elevation: elevationMask('15.515', [{ level: -76.3 }]),
    band: { edges: { fromHz: 22e9, toHz: 29e9 }, center: { fromHz: 24.075e9, toHz: 29e9 } },
  }),
  section('15.517', {
    title: 'Indoor UWB system',
    average: [[960, -75.3], [1610, -53.3], [1990, -51.3], [3100, -41.3], [10600, -51.3]],
    gnss: -85.3,
    band: UWB_BAND,
  }),
  section('15.519', {
    title: 'Hand-held UWB system',
    average: [[960, -75.3], [1610, -63.3], [1990, -61.3], [3100, -41.3], [10600, -61.3]],
    gnss: -85.3,
    band: UWB_BAND,
    cease: TEN_SECONDS,
  }),
  section('15.250', {
    title: 'Wideband system in 5925 to 7250 MHz',
    average: [
      [960, -75.3], [1610, -63.3], [1990, -61.3], [3100, -51.3],
      [5925, -41.3], [7250, -51.3], [10600, -61.3],
    ],
    gnss: -85.3,
    band: { edges: { fromHz: 5925e6, toHz: 7250e6 } },
    bandwidth: { clause: '15.250', minHz: 50e6 },
  }),
  {
    ...RADIATED,
    id: 'fcc/15.209',
    title: 'General radiated limits, up to 1 GHz',
    masks: general([...GENERAL, [960, eirpOfField(500, 3)]], 1e9),
  },
  {
    ...PART_15,
    id: 'fcc/15.207',
    title: 'Mains conducted limits',
    unit: 'dBuV',
    masks: residentialMainsMasks('15.207'),
  },
];
