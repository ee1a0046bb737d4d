import type { Intake } from '../../src/engines/intake.js';
import type { Break, Origin, Samples, Stream } from '../../src/model/block.js';
import type { Spectrum } from '../../src/model/spectrum.js';
import type { InputOptions } from '../input.js';
import type { ByteSource } from './containers/byte-source.js';

export interface FileOptions extends InputOptions {
  /** What the rows or columns of a bare array are, if not channels. */
  readonly layout?: 'segments' | 'iq';
}

/** A file while its header is being read. */
export interface OpenFile extends ByteSource {
  /** Its first bytes. */
  readonly head: Buffer;
  /** The whole lines of `head`, if that is text. */
  readonly text?: string;
  /** Exactly these bytes; refuses a file that does not hold them. */
  read(offset: number, length: number): Promise<Buffer>;
}

export type FactSource = 'header' | 'name' | 'option' | 'time column';

export interface Fact<T> {
  readonly value: T;
  readonly from: FactSource;
}

export function fact<T>(value: T | null | undefined, from: FactSource): Fact<T> | undefined {
  return value === undefined || value === null ? undefined : { value, from };
}

/** How a run of samples follows the one before it. */
export interface Join {
  readonly breakBefore?: Break;
  readonly lostSamples?: number;
  /** From here on, the tuning is this far above the recording's first. */
  readonly retuneHz?: number;
}

export interface Piece extends Join {
  readonly samples: Samples;
  readonly overrange?: boolean;
}

/** The chosen channel of a file of samples. */
export interface Recording {
  readonly kind: 'samples';
  readonly sampleRateHz?: Fact<number>;
  readonly centerHz?: Fact<number>;
  /** A SigMF datatype, or `text`. */
  readonly sampleType: Fact<string>;
  readonly complex: boolean;
  readonly channels: number;
  readonly totalSamples: number;
  /** They are known to be one record. */
  readonly unbroken?: boolean;
  /** Otherwise the values are shares of full scale. */
  readonly unit?: string;
  /** The mean of several acquisitions. It can be inspected, but not measured. */
  readonly averaged?: boolean;
  /** The option `layout` decided how it is read. */
  readonly tookLayout?: boolean;
  readonly rails?: Stream['rails'];
  readonly passbandHz?: number;
  readonly origin?: Omit<Origin, 'name'>;
  /** Every file that it is read from, if that is not just the one that was named. */
  readonly files?: readonly string[];
  /** Opens the file anew, and closes it when the iteration ends. Given `intake`, pieces may be only lent. */
  read(intake?: Intake): AsyncIterable<Piece>;
}

export interface FileSpectrum extends Omit<Spectrum, 'origin'> {
  readonly sweepSeconds?: number;
  /** Its levels are a density: the power in this many hertz, whatever the RBW. */
  readonly perHz?: number;
  /** Of the whole sweep, where this is only a part of one. */
  readonly sweepPoints?: number;
  readonly origin?: Pick<Origin, 'applied' | 'warnings'>;
}

export interface Spectra {
  readonly kind: 'spectra';
  readonly spectra: readonly FileSpectrum[];
  readonly notes?: readonly string[];
}

/** One file format. To add one, write its file and list it in known-formats.ts. */
export interface FileFormat {
  readonly name: string;
  /** Whether the content is of this format. */
  matches(file: OpenFile, options: FileOptions): boolean;
  /** Names that claim this format, for a file whose content matches none. */
  readonly names?: RegExp;
  open(file: OpenFile, options: FileOptions): Promise<Recording | Spectra>;
}
