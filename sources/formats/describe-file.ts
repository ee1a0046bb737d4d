import { appliedNotes } from '../../src/calibration/applied.js';
import { scalingOf } from '../../src/model/block.js';
import type { Spectrum } from '../../src/model/spectrum.js';
import { spectraOf, withOptions } from './apply-options.js';
import type { FactSource, FileOptions, Recording } from './format.js';
import { readFile } from './read-file.js';

interface Described {
  readonly format: string;
  readonly files: readonly string[];
  readonly notes: readonly string[];
}

/** Where each fact came from; null where it is unknown. */
type Sources<Key extends string> = Readonly<Record<Key, FactSource | null>>;

/** Of the chosen channel's finite samples. For I/Q, `min` and `max` are over both parts. */
interface Statistics {
  readonly rms: number | null;
  readonly min: number | null;
  readonly max: number | null;
  readonly notFiniteSamples: number;
  readonly gaps: number;
  readonly restarts: number;
}

export interface SamplesDescription extends Described, Statistics {
  readonly sampleRateHz: number | null;
  readonly centerHz: number | null;
  readonly sampleType: string;
  readonly complex: boolean;
  readonly samples: number;
  readonly channels: number;
  /** Of `rms`, `min` and `max`; null for shares of full scale. */
  readonly unit: string | null;
  readonly fullScaleDbm: number | null;
  readonly simulated: boolean;
  readonly from: Sources<'sampleRateHz' | 'centerHz' | 'sampleType'>;
}

export interface SpectrumDescription extends Pick<Spectrum, 'detector' | 'rbwHz' | 'unit'> {
  readonly points: number;
  readonly fromHz: number;
  readonly toHz: number;
  readonly max: number;
  readonly survey: boolean;
  readonly from: Sources<'detector' | 'rbwHz' | 'unit'>;
}

export type FileDescription =
  SamplesDescription | (Described & { readonly spectra: readonly SpectrumDescription[] });

/** Samples are float32, so more digits would be noise. */
function tidy(value: number): number {
  return Number(value.toPrecision(7));
}

async function statisticsOf(recording: Recording): Promise<Statistics> {
  const width = recording.complex ? 2 : 1;
  const breaks = { gap: 0, restart: 0 };
  let [energy, finite, min, max] = [0, 0, Infinity, -Infinity];
  for await (const { samples, breakBefore } of recording.read()) {
    if (breakBefore && samples.length > 0) breaks[breakBefore]++;
    const { zero, scale } = scalingOf(samples);
    for (let i = 0; i < samples.length; i += width) {
      const first = (samples[i] - zero) * scale;
      const last = (samples[i + width - 1] - zero) * scale;
      if (!Number.isFinite(first + last)) continue;
      energy += first * first + (width - 1) * last * last;
      min = Math.min(min, first, last);
      max = Math.max(max, first, last);
      finite++;
    }
  }
  const known = (value: number): number | null => (finite > 0 ? tidy(value) : null);
  return {
    rms: known(Math.sqrt(energy / finite)),
    min: known(min),
    max: known(max),
    notFiniteSamples: recording.totalSamples - finite,
    gaps: breaks.gap,
    restarts: breaks.restart,
  };
}

function describeSpectrum(spectrum: Spectrum, options: FileOptions): SpectrumDescription {
  const { detector, rbwHz, unit, frequenciesHz, levels, survey = false } = spectrum;
  const sourceOf = (key: 'detector' | 'rbwHz' | 'unit'): FactSource | null =>
    options.spectrum?.[key] ? 'option' : spectrum[key] === null ? null : 'header';
  return {
    detector,
    rbwHz,
    unit,
    points: levels.length,
    fromHz: frequenciesHz[0],
    toHz: frequenciesHz[frequenciesHz.length - 1],
    max: tidy(levels.reduce((max, level) => (level > max ? level : max), -Infinity)),
    survey,
    from: { detector: sourceOf('detector'), rbwHz: sourceOf('rbwHz'), unit: sourceOf('unit') },
  };
}

function remarksOf({ notes = [], warnings = [], applied }: Recording['origin'] = {}): string[] {
  return [...notes, ...appliedNotes(applied), ...warnings.map(({ message }) => message)];
}

/** Reads a whole file and says what it holds. What it does not say is null, not an error. */
export async function describeFile(
  path: string,
  options: FileOptions = {},
): Promise<FileDescription> {
  const { name, format, files, contents } = await readFile(path, options);
  if (contents.kind === 'spectra') {
    const chosen = spectraOf(name, contents, options);
    const spectra = chosen.map((spectrum) => describeSpectrum(spectrum, options));
    const notes = new Set(chosen.flatMap(({ origin }) => remarksOf(origin)));
    return { format, files, spectra, notes: [...notes] };
  }
  const { sampleRateHz, centerHz, sampleType, origin } = withOptions(contents, options);
  return {
    format,
    files,
    sampleRateHz: sampleRateHz?.value ?? null,
    centerHz: centerHz?.value ?? null,
    sampleType: sampleType.value,
    complex: contents.complex,
    samples: contents.totalSamples,
    channels: contents.channels,
    ...(await statisticsOf(contents)),
    unit: contents.unit ?? null,
    fullScaleDbm: origin?.fullScaleDbm ?? null,
    simulated: origin?.simulated ?? false,
    from: {
      sampleRateHz: sampleRateHz?.from ?? null,
      centerHz: centerHz?.from ?? null,
      sampleType: sampleType.from,
    },
    notes: remarksOf(contents.origin),
  };
}
