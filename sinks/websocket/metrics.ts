import type { Check, Result, Verdict } from '../../src/model/result.js';
import { worstOf } from '../../src/model/status.js';
import type { InputHealth } from '../../src/protocol/messages.js';

export interface Readings {
  /** One for each class, or none yet. */
  readonly results: readonly Result[];
  readonly health: InputHealth;
  readonly clients: number;
  readonly droppedClients: number;
}

type Value = number | boolean | null | undefined;
type Series = readonly [labels: string, value: Value];

const VERDICTS: readonly Verdict[] = ['pass', 'fail', 'inconclusive'];

/** Ids can come from a user's limit file. */
function label(name: string, value: string): string {
  return `${name}="${value.replace(/["\\]/g, '\\$&').replaceAll('\n', '\\n')}"`;
}

function metric(name: string, help: string, values: Value | Series[]): string {
  const series: Series[] = Array.isArray(values) ? values : [['', values]];
  const lines = series
    .filter(([, value]) => Number.isFinite(Number(value ?? NaN)))
    .map(([labels, value]) => `limitline_${name}${labels && `{${labels}}`} ${Number(value)}\n`);
  if (lines.length === 0) return '';
  const type = name.endsWith('_total') ? 'counter' : 'gauge';
  return `# HELP limitline_${name} ${help}\n# TYPE limitline_${name} ${type}\n${lines.join('')}`;
}

function resultMetrics(results: readonly Result[]): string[] {
  const worst = worstOf(results);
  const ofChecks = (valueOf: (check: Check) => Value): Series[] =>
    results.flatMap(({ class: id, checks }) =>
      checks.map((check): Series => [
        `${label('class', id)},${label('check', check.id)}`,
        valueOf(check),
      ]),
    );
  return [
    metric(
      'verdict',
      '1 for the present verdict, the worst of any class.',
      VERDICTS.map((each) => [
        `${label('class', worst.class)},${label('verdict', each)}`,
        each === worst.verdict,
      ]),
    ),
    metric(
      'complete',
      '1 if all that the class requires was measured.',
      results.every(({ complete }) => complete),
    ),
    metric(
      'margin_decibels',
      'The worst margin of each check; negative is over the limit.',
      ofChecks(({ marginDb }) => marginDb),
    ),
    metric(
      'margin_frequency_hertz',
      'Where that margin is.',
      ofChecks(({ frequencyHz }) => frequencyHz),
    ),
  ];
}

/** Prometheus's text format, version 0.0.4. What is not known is left out. */
export function formatMetrics({ results, health, clients, droppedClients }: Readings): string {
  return [
    ...(results.length > 0 ? resultMetrics(results) : []),
    metric('input_up', '1 while samples arrive.', health.state === 'running'),
    metric('sample_rate_hertz', "The input's own sample rate.", health.sampleRateHz),
    metric('samples_total', 'Samples measured.', health.samples),
    metric('lost_samples_total', 'Samples lost, where they could be counted.', health.lostSamples),
    metric('gaps_total', 'Times that samples were lost.', health.gaps),
    metric('load_ratio', 'The share of the time that the thread is busy.', health.load),
    metric('clipping', "1 while samples reach the converter's rails.", health.clipping),
    metric('recordings_total', 'Recordings written on a fail.', health.recordings?.written),
    metric('clients', 'WebSocket clients connected.', clients),
    metric('dropped_clients_total', 'Clients dropped for stalling or flooding.', droppedClients),
    metric('resident_memory_bytes', 'The memory of the process.', process.memoryUsage.rss()),
  ].join('');
}
