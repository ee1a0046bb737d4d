import type { Command } from 'commander';
import { LimitlineError } from '../../src/errors.js';
import { CLASSES } from '../../src/limits/classes.js';
import { atDistance } from '../../src/limits/distance.js';
import { limitAt, segmentsOn, today } from '../../src/limits/limit-at.js';
import { rss220 } from '../../src/limits/rss-220.js';
import { MAX_FREQUENCY_HZ } from '../../src/model/block.js';
import type { LimitClass, Mask, Segment } from '../../src/model/limit-class.js';
import { formatHz, formatRange } from '../../src/units.js';
import { classNamed } from '../measurement/classes.js';
import { frequency, listOf, numberIn } from '../options/arguments.js';
import { day } from '../options/measurement-options.js';

interface Flags {
  readonly at?: number[];
  readonly certified?: string;
  readonly distance?: number;
  readonly json?: boolean;
}

const EXAMPLES = `
Examples:
  limitline limits
  limitline limits rss-220/handheld --at 4492.8MHz,6489.6MHz
  limitline limits fcc/15.209 --at 13.56MHz --distance 3
  limitline limits fcc/15.517 --json > my-limits.json`;

function columns(rows: readonly string[][]): string[] {
  const widths = rows[0]?.map((_, i) => Math.max(...rows.map((row) => row[i].length)));
  return rows.map((row) =>
    row
      .map((cell, i) => cell.padEnd(widths[i]))
      .join('  ')
      .trimEnd(),
  );
}

const decibels = (level: number): string => String(Number(level.toFixed(2)));

function segmentRow({ fromHz, toHz, level, toLevel, distanceM }: Segment, unit: string): string[] {
  const range =
    toHz < MAX_FREQUENCY_HZ ? formatRange({ fromHz, toHz }) : `above ${formatHz(fromHz)}`;
  const slope = toLevel === undefined ? '' : ` to ${decibels(toLevel)}`;
  return [
    '',
    range,
    `${decibels(level)}${slope} ${unit}`,
    distanceM ? `written for ${distanceM} m` : '',
  ];
}

function describeMask(mask: Mask, unit: string, certified: string): string[] {
  const heading = `${mask.id}: ${mask.title}${mask.atMaximum ? ', at fM' : ''} (${mask.clause})`;
  return ['', heading, ...columns(segmentsOn(mask, certified).map((s) => segmentRow(s, unit)))];
}

function describeDistance({ id, distanceRule }: Mask): string | undefined {
  if (!distanceRule) return undefined;
  const { dbPerDecade, unconfirmedDbPerDecade: other, clause } = distanceRule;
  const doubt =
    other === undefined ? '' : `, or the unconfirmed ${other} dB where that is stricter`;
  return `${id}: to another distance at ${dbPerDecade} dB a decade${doubt} (${clause})`;
}

function describeRules({ masks, bandwidth, containment, cease }: LimitClass): string[] {
  const fraction = bandwidth?.minFractional
    ? `, or a fraction over ${bandwidth.minFractional}`
    : '';
  const { edges, center, clause } = containment ?? {};
  return [
    ...masks.map(describeDistance),
    bandwidth &&
      `uwb-bandwidth: ${formatHz(bandwidth.minHz)} or more${fraction} (${bandwidth.clause})`,
    edges && `containment: fL and fH in ${formatRange(edges)} (${clause})`,
    center && `containment: fC and fM in ${formatRange(center)} (${clause})`,
    cease && `cease: within ${cease.withinSeconds} s (${cease.clause})`,
  ].flatMap((line) => line ?? []);
}

function describe(limitClass: LimitClass, certified: string): string[] {
  const { id, title, standard, masks, unit, notes = [] } = limitClass;
  const rest = [...describeRules(limitClass), ...notes];
  const tables = masks.flatMap((mask) => describeMask(mask, unit, certified));
  return [`${id}: ${title}`, standard, ...tables, ...(rest.length > 0 ? ['', ...rest] : [])];
}

function listClasses(): string[] {
  return [...new Set(CLASSES.map(({ standard }) => standard))].flatMap((standard, i) => {
    const rows = CLASSES.filter((c) => c.standard === standard).map(({ id, title }) => [
      '',
      id,
      title,
    ]);
    return [...(i > 0 ? [''] : []), standard, ...columns(rows)];
  });
}

function limitsAt(limitClass: LimitClass, hertz: number[], certified: string): [unknown, string[]] {
  const { masks, unit, standard } = limitClass;
  const found = hertz.map((frequencyHz) =>
    masks
      .map((mask) => ({
        frequencyHz,
        id: mask.id,
        limit: limitAt(limitClass, mask, frequencyHz, certified),
        unit,
        clause: mask.clause,
      }))
      .filter(({ limit }) => !Number.isNaN(limit)),
  );
  const rows = found.flatMap((limits, i) =>
    limits.length === 0
      ? [[formatHz(hertz[i]), 'no limit', '', '']]
      : limits.map(({ id, limit, clause }) => [
          formatHz(hertz[i]),
          id,
          `${decibels(limit)} ${unit}`,
          clause,
        ]),
  );
  return [found.flat(), [`${limitClass.id}, ${standard}`, ...columns(rows)]];
}

function measuredAt(limitClass: LimitClass, distanceM?: number): LimitClass {
  const { id, masks } = limitClass;
  if (distanceM === undefined) return limitClass;
  if (!masks.some(({ distanceRule }) => distanceRule))
    throw new LimitlineError(
      `The limits of ${id} are the same at any distance. Leave out --distance.`,
    );
  const scaled = masks.map((mask) => ({
    ...mask,
    segments: atDistance(mask, mask.segments, distanceM),
  }));
  return { ...limitClass, id: `${id} at ${distanceM} m`, masks: scaled };
}

/** What to print, as data and as lines of text. */
async function answer(name: string | undefined, flags: Flags): Promise<[unknown, string[]]> {
  const { at, distance, certified = today() } = flags;
  if (distance !== undefined && !at)
    throw new LimitlineError('--distance is for the limits at some frequencies. Give --at too.');
  if (name === undefined && !at) {
    return [CLASSES.map(({ id, title, standard }) => ({ id, title, standard })), listClasses()];
  }
  const limitClass = name === undefined ? rss220.indoor : await classNamed(name);
  return at
    ? limitsAt(measuredAt(limitClass, distance), at, certified)
    : [limitClass, describe(limitClass, certified)];
}

export function define(command: Command): void {
  command
    .description('List the classes, or the limits of one. With --json, a class is a limit file.')
    .argument('[class]', 'an id such as rss-220/indoor, or a limit file')
    .option('--at <frequency,...>', 'only the limits at these frequencies', listOf(frequency))
    .option(
      '--distance <m>',
      'with --at: as they apply to an antenna this far away',
      numberIn(0.01, 1000),
    )
    .option('--certified <date>', 'the day that picks a dated limit (default: today)', day)
    .option('--json', 'print the classes or the limits as JSON')
    .addHelpText('after', EXAMPLES)
    .action(async (name: string | undefined, flags: Flags) => {
      const [data, lines] = await answer(name, flags);
      console.log(flags.json ? JSON.stringify(data, null, 2) : lines.join('\n'));
    });
}
