import type {
  CeaseRule,
  ContainmentRule,
  DeclarationRule,
  LimitClass,
  Mask,
} from '../model/limit-class.js';
import { powerToDb } from '../units.js';
import {
  averageMask,
  elevationMask,
  generalMasks,
  gnssMask,
  LIMITS_FORMAT,
  peakMask,
  shifted,
  steps,
  type Step,
} from './segments.js';

/** Annex 4(c): 0 dBm in 50 MHz where the average limit is −41.3 dBm/MHz. */
const PEAK_OVER_AVERAGE_DB = 41.3;

/** The EIRP column of 3.4 is the field at 1/d. RSS-Gen may allow the FCC's slope, but was not read. */
const BELOW_30_MHZ = { clause: '3.4; RSS-Gen', dbPerDecade: 20, unconfirmedDbPerDecade: 40 };

// prettier-ignore
const UP_TO_960_MHZ = generalMasks('3.4', powerToDb(17.28),
  steps([[1.705, -45.7], [30, -55.2], [88, -51.7], [216, -49.2]], 960e6), BELOW_30_MHZ);

const declared = (key: DeclarationRule['key'], clause: string, text: string): DeclarationRule => ({
  key,
  clause,
  requirement: text,
  accepted: [true],
});

const EVERY_DEVICE: DeclarationRule[] = [
  { key: 'subclass', clause: '3.2', requirement: 'The subclass of UWB device is stated.' },
  { key: 'dataPort', clause: '3.2', requirement: 'Whether it has a data port is stated.' },
  {
    key: 'frequencyControls',
    clause: '3.3',
    requirement: 'The user can reach only preset channels.',
    accepted: ['none', 'preset'],
  },
  {
    key: 'peakMethod',
    clause: 'Annex 4(c)',
    requirement: 'For a peak RBW above 3 MHz, the method and its calibration are written down.',
  },
];

const FIXED_ANTENNA = declared(
  'fixedAntenna',
  '5.1(b)',
  'The antenna is fitted at the factory, and users cannot modify it.',
);

function imaging(section: string, switchClause?: string): DeclarationRule[] {
  const hasSwitch = 'A switch stops it when the operator lets go.';
  return [
    declared('imagingOnly', '6.1', 'It is not made to detect tags or to carry data or voice.'),
    declared('manualStatements', section, 'The user manual has the statements for its subclass.'),
    ...(switchClause ? [declared('operatorSwitch', switchClause, hasSwitch)] : []),
  ];
}

interface Subclass {
  readonly title: string;
  readonly section: string;
  /** The paragraphs of the average, GNSS and peak limits. */
  readonly paragraphs?: readonly [string, string, string];
  readonly average: readonly Step[];
  readonly gnss: number;
  readonly elevation?: Mask;
  readonly containment: ContainmentRule;
  readonly cease?: CeaseRule;
  readonly declarations?: readonly DeclarationRule[];
  readonly notes?: readonly string[];
}

function subclass(name: string, entry: Subclass): LimitClass {
  const { section, paragraphs = ['d', 'e', 'g'], average, gnss, elevation, ...rules } = entry;
  const [averageClause, gnssClause, peakClause] = paragraphs.map((p) => `${section}(${p})`);
  return {
    ...LIMITS_FORMAT,
    id: `rss-220/${name}`,
    standard: 'RSS-220 Issue 1 (March 2009)',
    unit: 'dBm EIRP',
    ...rules,
    masks: [
      ...UP_TO_960_MHZ,
      averageMask(averageClause, steps(average)),
      gnssMask(gnssClause, gnss),
      peakMask(peakClause, shifted(steps(average), PEAK_OVER_AVERAGE_DB)),
      ...(elevation ? [elevation] : []),
    ],
    bandwidth: { clause: '2', minHz: 500e6, minFractional: 0.2 },
    declarations: [...EVERY_DEVICE, ...(rules.declarations ?? [])],
  };
}

const COMMUNICATION_BAND = { clause: '5.1(a)', edges: { fromHz: 3.1e9, toHz: 10.6e9 } };

// prettier-ignore
const IMAGING_MASK: Step[] =
  [[960, -65.3], [1610, -53.3], [1990, -51.3], [3100, -41.3], [10600, -51.3]];

const GROUND_OR_WALL = {
  section: '6.2.1',
  average: IMAGING_MASK,
  gnss: -75.3,
  containment: { clause: '6.2.1(a)', edges: { fromHz: 0, toHz: 10.6e9 } },
  cease: { clause: '6.2.1(b)', withinSeconds: 10 },
  declarations: imaging('6.2', '6.2.1(b)'),
};

const THROUGH_WALL = {
  section: '6.3.1',
  cease: { clause: '6.3.1(b)', withinSeconds: 10 },
  declarations: imaging('6.3', '6.3.1(b)'),
};

/** The classes of RSS-220 Issue 1 (March 2009). Tables are rows of [from MHz, dBm EIRP]. */
// prettier-ignore
export const rss220 = {
  indoor: subclass('indoor', {
    title: 'Indoor communication device',
    section: '5.2.1',
    average: [[960, -75.3], [1610, -70], [4750, -41.3], [10600, -51.3]],
    gnss: -85.3,
    containment: COMMUNICATION_BAND,
    declarations: [
      FIXED_ANTENNA,
      declared('indoorOnly', '5.2.1(a)', 'By its design it works only indoors.'),
    ],
    notes: ['Mains emissions, 5.2.1(b), are a measurement of their own: see the class fcc/15.207.'],
  }),
  handheld: subclass('handheld', {
    title: 'Hand-held communication device',
    section: '5.3.1',
    average: [[960, -75.3], [1610, -70], [4750, -41.3], [10600, -61.3]],
    gnss: -85.3,
    containment: COMMUNICATION_BAND,
    cease: { clause: '5.3.1(b)', withinSeconds: 10, linkSetupAllowed: true },
    declarations: [
      FIXED_ANTENNA,
      declared('noOutdoorAntenna', '5.3.1(a)', 'It cannot be connected to a fixed outdoor antenna.'),
    ],
  }),
  vehicular: subclass('vehicular', {
    title: 'Vehicular radar',
    section: '4.1',
    paragraphs: ['d', 'e', 'h'],
    average: [[960, -75.3], [1610, -61.3], [22000, -41.3], [29000, -51.3], [31000, -61.3]],
    gnss: -85.3,
    elevation: elevationMask('4.1(g)', [
      { level: -66.3 },
      { level: -71.3, since: '2010-01-01' },
      { level: -76.3, since: '2014-01-01' },
    ]),
    containment: {
      clause: '4.1(a), (b)',
      edges: { fromHz: 22e9, toHz: 29e9 },
      center: { fromHz: 24.075e9, toHz: 29e9 },
    },
    notes: ['Amendment 1 (July 2018) changed the section on vehicular radar, and is not applied.'],
  }),
  gpr: subclass('gpr', { title: 'Ground penetrating radar', ...GROUND_OR_WALL }),
  inWall: subclass('in-wall', { title: 'In-wall radar imaging device', ...GROUND_OR_WALL }),
  throughWall: subclass('through-wall', {
    title: 'Through-wall radar imaging device, 1.99 to 10.6 GHz',
    ...THROUGH_WALL,
    average: [[960, -46.3], [1610, -41.3], [10600, -51.3]],
    gnss: -56.3,
    containment: { clause: '6.3.1(a)', center: { fromHz: 1.99e9, toHz: 10.6e9 } },
  }),
  throughWallBelow960: subclass('through-wall-below-960', {
    title: 'Through-wall radar imaging device, below 960 MHz',
    ...THROUGH_WALL,
    average: [[960, -65.3], [1610, -53.3], [1990, -51.3]],
    gnss: -75.3,
    containment: { clause: '6.3.1(a)', edges: { fromHz: 0, toHz: 960e6 } },
  }),
  surveillance: subclass('surveillance', {
    title: 'Radar surveillance device',
    section: '6.4.1',
    paragraphs: ['c', 'd', 'f'],
    average: [[960, -53.3], [1610, -51.3], [1990, -41.3], [10600, -51.3]],
    gnss: -63.3,
    containment: { clause: '6.4.1(a)', edges: { fromHz: 1.99e9, toHz: 10.6e9 } },
    declarations: imaging('6.4'),
  }),
  medical: subclass('medical', {
    title: 'Medical radar imaging device',
    section: '6.5.1',
    average: IMAGING_MASK,
    gnss: -75.3,
    containment: { clause: '6.5.1(a)', edges: { fromHz: 3.1e9, toHz: 10.6e9 } },
    cease: { clause: '6.5.1(b)', withinSeconds: 10 },
    declarations: imaging('6.5', '6.5.1(b)'),
  }),
} as const;
