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
  readonly distanceM?: number;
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

/** The gain settings that a sweep may choose from, rising. With none, it must hold its gain. */
export function calibratedGainsDb(setup: Setup = {}): number[] {
  return (setup.receiver?.gains ?? []).map(({ gainDb }) => gainDb).sort((a, b) => a - b);
}
