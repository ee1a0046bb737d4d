import type { CheckId } from './limits.js';

interface Blindness {
  /** The wrong statuses that it excuses. */
  readonly excuses: readonly ('pass' | 'fail')[];
  /** Default: every check. */
  readonly checks?: readonly CheckId[];
  readonly what: string;
}

/** Faults that no rule can be asked to catch. A wrong status that one explains is tallied apart. */
export const UNMARKED = {
  'missed-frames': {
    excuses: ['pass'],
    what: 'The device was silent while it was watched, and its period was not given.',
  },
  'inside-a-frame': {
    excuses: ['fail'],
    checks: ['average'],
    what: 'A record under 1 ms lies inside one frame, but for 4 µs at most, so it looks steady and reads the level while on.',
  },
  'missed-worst-millisecond': {
    excuses: ['pass'],
    checks: ['average'],
    what: 'Frames come under 1 ms apart, and the record holds a whole one but not the fullest 1 ms.',
  },
  'pulse-for-a-frame': {
    excuses: ['pass'],
    checks: ['average'],
    what: 'A record holds a few pulses of a longer frame, and the period is given without the frame length.',
  },
  'faint-frames': {
    excuses: ['pass', 'fail'],
    checks: ['average'],
    what: 'A frame stands under 10 dB above the floor, so its edge does not show in a record that cuts it.',
  },
  'image-on-signal': {
    excuses: ['fail'],
    checks: ['peak', 'quasi-peak'],
    what: 'An image lies in the same filter as its signal, and lifts the crest by up to 0.8 dB.',
  },
  'brief-clipping': {
    excuses: ['pass', 'fail'],
    what: 'Under five samples reach a rail that nothing declares.',
  },
  'unknown-roll-off': {
    excuses: ['pass'],
    what: "The signal is above an oscilloscope's bandwidth, which was not given.",
  },
  'droop-in-band': {
    excuses: ['pass'],
    what: 'An oscilloscope loses up to 3 dB just under its stated bandwidth.',
  },
  'unknown-sweep-time': {
    excuses: ['pass'],
    checks: ['average'],
    what: 'A saved RMS trace dwelt over 1 ms a point, and does not say so.',
  },
  'unknown-ambient': {
    excuses: ['fail'],
    checks: ['average', 'quasi-peak'],
    what: 'Another transmitter is in view, and no ambient was recorded.',
  },
  'final-without-scan': {
    excuses: ['fail'],
    checks: ['quasi-peak'],
    what: 'A final reading of a high floor is saved apart from its scan, and no ambient was recorded.',
  },
  'beats-with-room': {
    excuses: ['fail'],
    checks: ['average', 'quasi-peak'],
    what: "The device and a carrier in the room add in amplitude, on a meter or in a record under 1 ms, and only the carrier's power is taken off.",
  },
} as const satisfies Record<string, Blindness>;

export type Unmarked = keyof typeof UNMARKED;

export function excuses(name: Unmarked, check: CheckId, status: 'pass' | 'fail'): boolean {
  const blindness: Blindness = UNMARKED[name];
  return blindness.excuses.includes(status) && (blindness.checks?.includes(check) ?? true);
}
