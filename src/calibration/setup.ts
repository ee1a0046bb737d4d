import type { Device } from '../model/device.js';
import type { Level } from '../model/table.js';

/** The bench, from the receiver back to the device. It is a set-up file with its tables read. */
export interface Setup {
  readonly receiver?: ReceiverSetup;
  /** What lies between the receiver and the antenna, LISN or device. */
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

export type PathElement = { readonly name?: string } & (
  { readonly gainDb: Level } | { readonly lossDb: Level }
);

export type Antenna = {
  readonly name?: string;
  /** The largest dimension of its aperture, for the far-field warning. */
  readonly sizeM?: number;
} & ({ readonly factorDbPerM: Level } | { readonly gainDbi: Level });

/** The gain settings that a sweep may choose from, rising. With none, it must hold its gain. */
export function calibratedGainsDb(setup: Setup = {}): number[] {
  return (setup.receiver?.gains ?? []).map(({ gainDb }) => gainDb).sort((a, b) => a - b);
}
