import { formatHz } from '../../../../src/units.js';
import { HRP_CHANNELS } from '../hrp-frame.js';
import { hrpTag } from '../hrp-tag.js';
import { LEVELS_DBM, type SceneMaker } from '../scene.js';
import { tone } from '../tone.js';

const FAULTS = ['power', 'leakage', 'gnss'] as const;

/** The 41st harmonic of the 38.4 MHz crystal that such tags run on falls in GPS L1. */
const HARMONIC_HZ = 41 * 38.4e6;

/** A line at the tuning could be the radio's own spike. */
const LEAKAGE_OFFSET_HZ = 3e6;

export const tag: SceneMaker = (parameters, seed) => {
  const fault = parameters.choice('fault', FAULTS);
  const channel = parameters.integer('channel', 0, HRP_CHANNELS.length - 1) ?? 5;
  const levelDbm = parameters.number('level', ...LEVELS_DBM) ?? (fault === 'power' ? -38 : -44);
  const { centerHz } = HRP_CHANNELS[channel];
  const emitters = [
    hrpTag({
      channel,
      levelDbm,
      syncSymbols: parameters.integer('sync', 16, 512) ?? 256,
      payloadBytes: parameters.integer('payload', 0, 127) ?? 0,
      intervalSeconds: parameters.number('interval', 1e-3, 3600) ?? 5e-3,
      stopSeconds: parameters.number('stop', 0, 1e6) ?? Infinity,
      echo: parameters.number('echo', 0, 1) ?? 0.5,
      seed,
    }),
  ];
  if (fault === 'leakage') emitters.push(tone(centerHz, -39));
  if (fault === 'gnss') emitters.push(tone(HARMONIC_HZ, -80));
  return {
    description:
      `IEEE 802.15.4 HRP tag on channel ${channel} (${formatHz(centerHz)}) at ${levelDbm} dBm in 1 MHz` +
      (fault ? `, with the fault "${fault}"` : ''),
    emitters,
    ...(fault === 'gnss'
      ? { sampleRateHz: 10e6, centerHz: 1575.42e6 }
      : { sampleRateHz: 40e6, centerHz: centerHz - (fault === 'leakage' ? LEAKAGE_OFFSET_HZ : 0) }),
    seconds: 0.1,
  };
};
