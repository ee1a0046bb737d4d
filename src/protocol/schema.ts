import { z } from 'zod';
import { MAX_FREQUENCY_HZ } from '../model/block.js';
import { DETECTORS } from '../model/detectors/table.js';
import { INPUT_STATES, type ClientMessage, type InputHealth } from './messages.js';

const hertz = z.number().min(0).max(MAX_FREQUENCY_HZ);
const range = z.object({ fromHz: hertz, toHz: hertz });
const verdict = z.enum(['pass', 'fail', 'inconclusive']);
const figure = z.number().nullable();

export const clientMessageSchema = z.discriminatedUnion('type', [
  z.object({ type: z.literal('reset') }),
  z.object({ type: z.literal('class'), id: z.string() }),
  z.object({ type: z.literal('release') }),
  z.object({
    type: z.literal('view'),
    range: range.refine(({ fromHz, toHz }) => fromHz < toHz, 'must rise').optional(),
  }),
]) satisfies z.ZodType<ClientMessage>;

const result = z
  .object({
    format: z.literal('limitline-result'),
    version: z.literal(1),
    class: z.string(),
    verdict,
    complete: z.boolean(),
    deviceSeen: z.boolean().optional(),
    unit: z.string(),
    coverage: z.array(range),
    checks: z.array(
      z.object({
        id: z.string(),
        clause: z.string(),
        status: z.enum(['pass', 'fail', 'inconclusive', 'not-measured']),
        frequencyHz: figure,
        rbwHz: figure,
        level: figure,
        limit: figure,
        marginDb: figure,
        bounds: z.object({ lower: figure, upper: figure, limit: z.number() }).optional(),
        levelBound: z.enum(['lower', 'upper']).optional(),
        reasons: z.array(z.object({ code: z.string(), message: z.string() })),
      }),
    ),
  })
  .describe('The stored result without its traces. docs/results.md has its other members.');

const health = z.object({
  state: z.enum(INPUT_STATES),
  message: z.string().optional(),
  sampleRateHz: z.number().optional(),
  inputRateHz: z.number().optional(),
  load: z.number().optional(),
  samples: z.number().optional(),
  lostSamples: z.number().optional(),
  gaps: z.number().optional(),
  clipping: z.boolean().optional(),
  simulated: z.boolean().optional(),
  progress: z
    .object({
      fraction: z.number(),
      remainingSeconds: z.number().optional(),
      label: z.string().optional(),
    })
    .optional(),
  recordings: z.object({ written: z.number(), stopped: z.string().optional() }).optional(),
}) satisfies z.ZodType<InputHealth>;

const curve = z.object({
  detector: z.enum(DETECTORS),
  rbwHz: z.number(),
  frequenciesHz: z.array(z.number()),
  levels: z.array(figure),
});

const serverMessageSchema = z.discriminatedUnion('type', [
  z.object({
    type: z.literal('hello'),
    protocol: z.literal(1),
    version: z.string(),
    input: z.string().optional(),
    commands: z.array(z.string()),
    classes: z.array(z.object({ id: z.string(), title: z.string() })),
  }),
  z.object({
    type: z.literal('result'),
    seq: z.number(),
    result,
    verdicts: z.array(z.object({ class: z.string(), verdict })).optional(),
    wording: z
      .record(
        z.string(),
        z.object({ levelPrefix: z.string(), marginPrefix: z.string(), range: z.string() }),
      )
      .optional(),
  }),
  z.object({
    type: z.literal('trace'),
    kind: z.enum(['live', 'held']),
    unit: z.string(),
    curves: z.array(curve),
  }),
  z.object({ type: z.literal('health'), health }),
  z.object({ type: z.literal('notice'), code: z.string(), message: z.string() }),
  z.object({ type: z.literal('end') }),
]);

/** The JSON Schema of one message, in either direction. Later versions may add members. */
export function protocolSchema(): object {
  const message = z
    .union([
      serverMessageSchema.meta({ id: 'ServerMessage' }),
      clientMessageSchema.meta({ id: 'ClientMessage' }),
    ])
    .meta({ title: 'A message of the limitline WebSocket protocol, version 1' });
  return z.toJSONSchema(message, { io: 'input' });
}
