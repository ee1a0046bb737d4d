import type { Estimate, Term } from '../model/calibration.js';
import type { Device } from '../model/device.js';
import type { Mixer } from '../model/mixer.js';
import type { Level } from '../model/table.js';

/** The bench, from the receiver back to the device. It is a set-up file with its tables read. */
export interface Setup {
  readonly receiver?: ReceiverSetup;
  /** What lies between the antenna, LISN or device and the receiver; with a mixer, in that order. */
  readonly path?: readonly PathElement[];
  /** With `distanceM`: a radiated measurement. */
  readonly antenna?: Antenna;
  /** In place of `antenna`, for one with a magnetic factor. */
  readonly loop?: LoopAntenna;
  readonly distanceM?: number;
  /** An estimate of what a cable radiates, from its common-mode current. */
  readonly currentProbe?: CurrentProbe;
  /** An estimate of what a small device radiates, from the port of a TEM or GTEM cell. */
  readonly temCell?: TemCell;
  /** A measurement conducted from the device's antenna port. */
  readonly deviceAntennaGainDbi?: Level;
  /** A measurement on the mains, in dBµV. `factorDb` is its voltage division factor, a loss. */
  readonly lisn?: { readonly name?: string; readonly factorDb: Level };
  /** A margin smaller than this, either way, is inconclusive. */
  readonly uncertaintyDb?: number;
  readonly device?: Device;
  /** The paths that it was read from, its tables included. */
  readonly files?: readonly string[];
}

export interface ReceiverSetup {
  readonly name?: string;
  /** The power at the receiver's input of a sine of amplitude 1. */
  readonly fullScaleDbm?: Level;
  /** In place of `fullScaleDbm`: one for each gain setting that was calibrated. */
  readonly gains?: readonly { readonly gainDb: number; readonly fullScaleDbm: Level }[];
  /** An oscilloscope's analogue bandwidth. */
  readonly bandwidthHz?: number;
}

/** What a mixer does to frequencies: `loHz` with `sideband`, or `upconverterLoHz`. */
export interface Conversion {
  readonly loHz?: number;
  /** The antenna's frequency is LO + IF for `upper`, and LO − IF for `lower`. */
  readonly sideband?: Mixer['sideband'];
  /** The receiver's frequency is the antenna's plus this. */
  readonly upconverterLoHz?: number;
}

/** With a conversion it is a mixer, whose own table is at the antenna's frequency. */
export type PathElement = Conversion & {
  readonly name?: string;
  /** Of a mixer: how much weaker the other sideband comes through, filters included. */
  readonly imageRejectionDb?: number;
} & ({ readonly gainDb: Level } | { readonly lossDb: Level });

export type Antenna = {
  readonly name?: string;
  /** The largest dimension of its aperture, for the far-field warning. */
  readonly sizeM?: number;
} & ({ readonly factorDbPerM: Level } | { readonly gainDbi: Level });

export interface LoopAntenna extends Pick<Antenna, 'name' | 'sizeM'> {
  /** dBµA/m = dBµV + this. */
  readonly magneticFactorDbSPerM: Level;
}

/** dBµA = dBµV − the transfer impedance, or + the transfer admittance. */
export type CurrentProbe = {
  readonly name?: string;
  readonly cableLengthM: number;
} & ({ readonly transferImpedanceDbOhm: Level } | { readonly transferAdmittanceDbS: Level });

export interface TemCell {
  readonly name?: string;
  /** From the floor to the septum, where the device stands. */
  readonly septumHeightM: number;
  /** Default: 50. */
  readonly impedanceOhm?: number;
  /** Above this the cell carries other modes than TEM. */
  readonly highestHz: number;
  /** The device's largest dimension. */
  readonly deviceSizeM: number;
  /** The device's highest, as a ratio. Default: 3, which holds only while it is under a wavelength. */
  readonly directivity?: number;
  /** The device was turned to its highest reading, so one capture can pass. */
  readonly strongestOrientation?: boolean;
}

/** From the power at a probe's or a cell's port to an EIRP. @internal */
export interface EstimateModel {
  readonly terms: readonly Term[];
  readonly estimate: Estimate;
  /** What it assumes and leaves out, in sentences. */
  readonly caveat: string;
}

/** The gain settings that a sweep may choose from, rising. With none, it must hold its gain. */
export function calibratedGainsDb(setup: Setup = {}): number[] {
  return (setup.receiver?.gains ?? []).map(({ gainDb }) => gainDb).sort((a, b) => a - b);
}
