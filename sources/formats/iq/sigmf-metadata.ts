import { z } from 'zod';
import { LimitlineError, messageOf } from '../../../src/errors.js';
import { defined } from '../../../src/memo.js';
import { MAX_FREQUENCY_HZ } from '../../../src/model/block.js';
import { SIDEBANDS } from '../../../src/model/mixer.js';
import { decodeText, excerpt } from '../../text/decode.js';
import { MAX_CHANNELS, MAX_SEGMENTS } from '../containers/checks.js';

/** Some writers quote their numbers. */
const number = z.preprocess(
  (value) => (typeof value === 'string' && value.trim() ? Number(value) : value),
  z.number(),
);
const count = number.pipe(z.int().nonnegative());
/** JSON writes an infinite rail as null. */
const rail = (infinity: number): z.ZodType<number> =>
  z
    .number()
    .nullable()
    .transform((value) => value ?? infinity);

const CAPTURE = z.object({
  'core:sample_start': count.default(0),
  'core:frequency': number.nullish(),
  'core:global_index': number.nullish(),
  'core:header_bytes': count.default(0),
  'core:datetime': z.string().nullish().catch(undefined),
  'limitline:break': z.enum(['gap', 'restart']).optional(),
});

const MIXER = z
  .object({
    lo_hz: z.number().min(-MAX_FREQUENCY_HZ).max(MAX_FREQUENCY_HZ),
    sideband: z.enum(SIDEBANDS),
    image_rejection_db: z.number().min(0).optional(),
  })
  .transform(({ lo_hz, sideband, image_rejection_db }) =>
    defined({ loHz: lo_hz, sideband, imageRejectionDb: image_rejection_db }),
  );

const METADATA = z.object({
  global: z.object({
    'core:datatype': z.string(),
    'core:sample_rate': number.nullish(),
    'core:num_channels': count.pipe(z.int().min(1).max(MAX_CHANNELS)).default(1),
    'core:offset': count.default(0),
    'core:trailing_bytes': count.default(0),
    'core:dataset': z.string().nullish(),
    'core:metadata_only': z.boolean().nullish(),
    'limitline:passband_hz': z.number().positive().optional(),
    'limitline:simulated': z.boolean().optional(),
    'limitline:full_scale_dbm': z.number().optional(),
    'limitline:rails': z.object({ low: rail(-Infinity), high: rail(Infinity) }).optional(),
    'limitline:overrange': z.boolean().optional(),
    'limitline:gain_db': z.number().optional(),
    'limitline:mixer': MIXER.optional(),
    'limitline:inverted': z.boolean().optional(),
    'limitline:skipped_seconds': z.number().min(0).optional(),
  }),
  captures: z.array(CAPTURE).max(MAX_SEGMENTS).default([]),
});

export type SigmfCapture = z.infer<typeof CAPTURE>;
export type SigmfMetadata = z.infer<typeof METADATA>;

export function parseSigmfMetadata(bytes: Buffer, name: string): SigmfMetadata {
  const refuse = (fault: string): LimitlineError =>
    new LimitlineError(`${name} is not valid SigMF metadata: ${fault}. Mend it or save it again.`);
  let json: unknown;
  try {
    json = JSON.parse(decodeText(bytes));
  } catch (error) {
    throw refuse(`its JSON fails with ${excerpt(messageOf(error), 100)}`);
  }
  const { data, error } = METADATA.safeParse(json);
  if (data) return data;
  const [{ path, message }] = error.issues;
  throw refuse(`${path.join('.') || 'the top level'}: ${message}`);
}
