import { canonical, groupBy } from '../../../src/memo.js';
import { formatAngles, givenLabelOf } from '../../../src/model/azimuth.js';
import { descriptionOf } from '../../../src/model/detectors/table.js';
import { unite } from '../../../src/model/range.js';
import type { Capture, Result, ResultTrace } from '../../../src/model/result.js';
import { formatHz } from '../../../src/units.js';
import { captureName, detectorName, rangesText, timesText } from '../../wording.js';
import { markup, type Content } from '../markup.js';
import { bullets, facts, table, titled } from '../tables.js';

function detectorTable({ traces }: Result): Content {
  const measured = traces.filter(({ watchedSeconds, analyser }) => watchedSeconds > 0 || analyser);
  const groups = [
    ...groupBy(measured, (trace) => `${detectorName(trace)} ${trace.rbwHz}`).values(),
  ];
  groups.sort(([a], [b]) => b.detector.localeCompare(a.detector) || b.rbwHz - a.rbwHz);
  const watched = (group: readonly ResultTrace[]): string =>
    group.some(({ watchedSeconds }) => watchedSeconds === 0)
      ? 'unknown'
      : timesText(group.map(({ watchedSeconds }) => watchedSeconds));
  const rbw = ({ analyser, rbwHz }: ResultTrace): string =>
    analyser?.rbwHz === null ? 'unknown' : formatHz(rbwHz);
  return table(groups, [
    { title: 'Detector', kind: 'tight', cell: ([trace]) => detectorName(trace) },
    { title: 'RBW', kind: 'number', cell: ([trace]) => rbw(trace) },
    { title: 'Ranges', cell: (group) => rangesText(unite(group), 6) },
    { title: 'Watched for', kind: 'number', cell: watched },
  ]);
}

function peakRbw({ checks, limits, rankedEmissions }: Result): string[] {
  return limits.masks.flatMap(({ id, otherRbw, rbwHz: fullHz = 0, clause }) => {
    if (otherRbw !== 'narrower') return [];
    const readings = [
      ...checks.filter((c) => c.id === id),
      ...rankedEmissions.filter((e) => e.check === id),
    ];
    const widths = [...new Set(readings.flatMap(({ rbwHz }) => rbwHz ?? []))].sort((a, b) => b - a);
    const described = widths.map((hz) => {
      const lowered = `the limit lowered by ${(20 * Math.log10(fullHz / hz)).toFixed(2)} dB`;
      return hz < fullHz ? `${formatHz(hz)}, with ${lowered}` : formatHz(hz);
    });
    return widths.length > 0 ? [`The peak RBW for ${clause} was ${described.join('; and ')}.`] : [];
  });
}

export function method(results: readonly Result[]): Content {
  const [result] = results;
  const own = new Set(result.traces.filter((t) => !t.analyser).map(({ detector }) => detector));
  return [
    bullets(
      [
        own.size > 0 &&
          'The detectors are computed from the samples, at every frequency at once and with no dead time within a record. Each reads a steady sine as its power.',
        ...[...own]
          .map(descriptionOf)
          .map(({ title, method }) => markup`<b>${title}.</b> ${method}`),
        ...results.flatMap(peakRbw),
        own.size > 0 &&
          `Every trace is a max hold. The hold ${result.stable ? 'had stopped rising' : 'was not shown to have stopped rising'} when the measurement ended.`,
        'No ambient is subtracted. Only the orientations, polarisations and operating modes of the captures below were measured.',
      ].filter(Boolean),
    ),
    detectorTable(result),
  ];
}

/** As a shell would take it. */
function optionText([flag, value]: [string, unknown]): string {
  const word = Array.isArray(value) ? value.join(',') : String(value);
  if (typeof value === 'boolean') return value ? flag : flag.replace('--', '--no-');
  return `${flag} ${/^[\w.,:/+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`}`;
}

/** Each capture with its number. The angles of a turn were taken alike, and stand together. */
function groupsOf(captures: readonly Capture[]): [number, Capture][][] {
  const keyOf = ([index, capture]: [number, Capture]): string | number => {
    const { azimuthDeg, name, options, files, ambient } = capture;
    if (azimuthDeg === undefined) return index;
    return canonical([givenLabelOf(capture), name, options, files, ambient]);
  };
  const begun = [...captures.entries()].filter(
    ([, { azimuthDeg, phase, measuredAt }]) =>
      azimuthDeg === undefined || phase !== 'sweeping' || measuredAt,
  );
  return [...groupBy(begun, keyOf).values()];
}

function groupName(group: readonly [number, Capture][]): string {
  const [[first, capture], [last]] = [group[0], group[group.length - 1]];
  if (group.length === 1) return `Capture ${first + 1}: ${captureName(capture)}`;
  const name = captureName({ ...capture, label: givenLabelOf(capture) });
  return `${group.length} captures, from ${first + 1} to ${last + 1}: ${name}`;
}

function captureFacts(group: readonly [number, Capture][]): Content {
  const [[, capture]] = group;
  const anglesDeg = group.flatMap(([, { azimuthDeg }]) => azimuthDeg ?? []);
  const { measuredAt, options = {}, files = [], ambient, simulated } = capture;
  const flags = Object.entries(options).map(optionText).join(' ');
  const kind = [simulated && 'simulated', ambient && 'device off'].filter(Boolean).join(', ');
  return titled(
    `${groupName(group)}${kind && `, ${kind}`}`,
    facts([
      ['Analysed', measuredAt?.replace('T', ' ').replace(/(\.\d+)?Z$/, ' UTC')],
      ['Azimuths', group.length > 1 && formatAngles(anglesDeg, Infinity)],
      ['Options', flags ? markup`<code>${flags}</code>` : 'None'],
      ...files.map(
        ({ name, sha256 }) => [`SHA-256 of ${name}`, markup`<code>${sha256}</code>`] as const,
      ),
      ['SHA-256', files.length === 0 && 'None: the input was not a file, or no checksum was taken'],
    ]),
  );
}

export function reproduction(results: readonly Result[]): Content {
  const [{ softwareVersion, conditions, captures }] = results;
  const { certified, pulseWidthSeconds, lowestHz, requireComplete } = conditions;
  return [
    facts([
      ['Software', `limitline ${softwareVersion}`],
      ['Classes', results.map((result) => result.class).join(', ')],
      ['Date of certification', certified],
      [
        'Pulse width',
        pulseWidthSeconds && `${Number((pulseWidthSeconds * 1e9).toPrecision(4))} ns`,
      ],
      ['Lowest frequency generated', lowestHz && formatHz(lowestHz)],
      ['Complete result required', requireComplete && 'Yes'],
    ]),
    groupsOf(captures).map(captureFacts),
  ];
}
