import type { Parameters } from '../address.js';
import type { Emitter } from './emitter.js';

/** Something to measure, and how to look at it unless the user says otherwise. */
export interface Scene {
  readonly description: string;
  readonly emitters: readonly Emitter[];
  readonly sampleRateHz: number;
  /** 0 for real samples. */
  readonly centerHz: number;
  readonly seconds: number;
  readonly noiseDbmPerMhz?: number;
}

/** A file of `scenes/`: it reads its own parameters. */
export type SceneMaker = (parameters: Parameters, seed: number) => Scene;

export const LEVELS_DBM = [-200, 60] as const;
