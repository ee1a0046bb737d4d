import { z } from 'zod';
import { MAX_FREQUENCY_HZ } from '../model/block.js';
import { descriptionOf, DETECTORS } from '../model/detectors/table.js';
import type { DeclarationRule, LimitClass } from '../model/limit-class.js';
import { parseHz } from '../units.js';

const MAX_SEGMENTS = 10_000;
const OTHER_CHECKS = ['uwb-bandwidth', 'containment', 'cease'];

function hertzOf(value: unknown): unknown {
  try {
    return typeof value === 'string' ? parseHz(value) : value;
  } catch {
    return value;
  }
}

const hertz = z.preprocess(
  hertzOf,
  z
    .number({ error: 'must be a frequency up to 1000 GHz, such as 960MHz' })
    .min(0)
    .max(MAX_FREQUENCY_HZ),
);
const level = z.number({ error: 'must be a number of dB from -400 to 400' }).min(-400).max(400);
const text = z.string({ error: 'must be text of 1 to 1000 characters' }).min(1).max(1000);
const distance = z.number({ error: 'must be from 0.01 to 1000 m' }).min(0.01).max(1000);
const slope = z.number({ error: 'must be from 0 to 60 dB a decade' }).min(0).max(60);
const rising = [
  ({ fromHz, toHz }: { fromHz: number; toHz: number }): boolean => fromHz < toHz,
  'must have fromHz below toHz',
] as const;
const ends = { fromHz: hertz, toHz: hertz.default(MAX_FREQUENCY_HZ) };
const range = z.strictObject(ends).refine(...rising);

const segment = z
  .strictObject({
    ...ends,
    level,
    toLevel: level.optional(),
    since: z.iso.date().optional(),
    distanceM: distance.optional(),
  })
  .refine(...rising)
  .refine(({ fromHz, toLevel }) => toLevel === undefined || fromHz > 0, 'cannot slope from 0 Hz');

const segments = z
  .array(segment)
  .min(1)
  .max(MAX_SEGMENTS)
  .superRefine((all, context) => {
    const at = all.findIndex(({ fromHz, toHz, since = '' }, i) => {
      const before = all[i - 1];
      const replaces =
        before?.fromHz === fromHz && before.toHz === toHz && since > (before.since ?? '');
      return before && fromHz < before.toHz && !replaces;
    });
    const message = 'overlaps the segment before it; list them by rising frequency';
    if (at >= 0) context.addIssue({ code: 'custom', path: [at], message });
  });

const mask = z
  .strictObject({
    id: text.optional(),
    title: text.optional(),
    clause: text.default('–'),
    detector: z.enum(DETECTORS, { error: `must be one of ${DETECTORS.join(', ')}` }),
    rbwHz: hertz.pipe(z.number().min(100).max(50e6)).optional(),
    otherRbw: z.enum(['wider', 'narrower']).optional(),
    atMaximum: z.boolean().optional(),
    minElevationDeg: z.number().min(-90).max(90).optional(),
    distanceRule: z
      .strictObject({
        clause: text.default('–'),
        dbPerDecade: slope,
        unconfirmedDbPerDecade: slope.optional(),
      })
      .optional(),
    segments,
  })
  .refine(
    (m) => Boolean(m.distanceRule) === m.segments.some(({ distanceM }) => distanceM),
    'needs both a distanceRule and the distanceM of each segment that it is for, or neither',
  )
  .refine((m) => !m.distanceRule || !m.atMaximum, 'takes no distanceRule with atMaximum')
  .refine((m) => m.rbwHz || (m.detector !== 'rms' && !m.otherRbw), 'needs rbwHz')
  .refine(
    (m) => !m.rbwHz || descriptionOf(m.detector).rbwRangeHz,
    'takes no rbwHz: CISPR sets the bandwidth of this detector',
  )
  .transform((m) => ({ ...m, id: m.id ?? m.detector, title: m.title ?? m.id ?? m.detector }));

const declaration = z.strictObject({
  key: text.transform((key) => key as DeclarationRule['key']),
  clause: text,
  requirement: text,
  accepted: z.array(z.union([z.string(), z.boolean()])).optional(),
});

/** A limit file, and the class inside a saved result. */
export const LIMIT_CLASS: z.ZodType<LimitClass> = z
  .strictObject({
    format: z.literal('limitline-limits', { error: 'must be limitline-limits' }),
    version: z.literal(1, { error: 'must be 1; a later one needs a newer limitline' }),
    id: text,
    title: text,
    standard: text,
    unit: z.enum(['dBm EIRP', 'dBuV'], { error: 'must be "dBm EIRP" or "dBuV"' }),
    edgeRule: z.enum(['tighter', 'below']).optional(),
    masks: z.array(mask).min(1).max(32),
    bandwidth: z
      .strictObject({ clause: text, minHz: hertz, minFractional: z.number().positive().optional() })
      .optional(),
    containment: z
      .strictObject({ clause: text, edges: range.optional(), center: range.optional() })
      .refine(({ edges, center }) => edges ?? center, 'needs edges or center')
      .optional(),
    cease: z
      .strictObject({
        clause: text,
        withinSeconds: z.number().positive(),
        linkSetupAllowed: z.boolean().optional(),
      })
      .optional(),
    declarations: z.array(declaration).max(100).optional(),
    notes: z.array(text).max(100).optional(),
  })
  .refine(
    ({ unit, masks }) => unit !== 'dBuV' || masks.every(({ distanceRule }) => !distanceRule),
    'is in dBuV, which has no distance. Leave out distanceRule',
  )
  .superRefine(({ masks }, context) => {
    const ids = [...OTHER_CHECKS];
    const at = masks.findIndex(({ id }) => ids.includes(id) || !ids.push(id));
    if (at >= 0)
      context.addIssue({ code: 'custom', path: ['masks', at], message: 'needs an id of its own' });
  });
