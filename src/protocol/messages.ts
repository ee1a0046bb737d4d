import type { Detector } from '../model/detectors/table.js';
import type { FrequencyRange } from '../model/range.js';
import type { Result } from '../model/result.js';
import type { LevelUnit } from '../model/trace.js';

export const DEFAULT_PORT = 8220;
export const DEFAULT_HOST = '127.0.0.1';

/** A client that asks for this subprotocol gets JSON text; any other gets MessagePack. */
export const JSON_SUBPROTOCOL = 'limitline.v1.json';

/** The members of a result that grow with the span or with time. `GET /result` has them. */
export const BULKY_MEMBERS = ['traces', 'ambientTraces', 'captures', 'calibrations'] as const;

export type LiveResult = Omit<Result, (typeof BULKY_MEMBERS)[number]>;

export interface ClassChoice {
  readonly id: string;
  readonly title: string;
}

export interface HelloMessage {
  readonly type: 'hello';
  readonly protocol: 1;
  /** Of limitline. */
  readonly version: string;
  readonly input?: string;
  /** What this server acts on, besides `view`. */
  readonly commands: readonly Command['type'][];
  /** What a `class` command may name. */
  readonly classes: readonly ClassChoice[];
}

/** A check's bounds, ready to print. Each is empty where there is nothing to say. */
export interface BoundsWording {
  /** `≥ ` or `≤ `, to stand before a figure that is only a bound. */
  readonly levelPrefix: string;
  readonly marginPrefix: string;
  /** Where the true level lies: `between -8.00 and +5.98 dBm; limit 0.00`. */
  readonly range: string;
}

export interface ResultMessage {
  readonly type: 'result';
  readonly seq: number;
  /** With several classes, that of the worst verdict. */
  readonly result: LiveResult;
  /** Only with several classes: each one's verdict. */
  readonly verdicts?: readonly Pick<Result, 'class' | 'verdict'>[];
  /** By the id of each check that has `bounds` or `levelBound`. */
  readonly wording?: Readonly<Record<string, BoundsWording>>;
}

/** One detector at one bandwidth, thinned: each point is the highest of the channels near it. */
export interface Curve {
  readonly detector: Detector;
  readonly rbwHz: number;
  readonly frequenciesHz: readonly number[];
  /** Null breaks the line across a range that was not measured. */
  readonly levels: readonly (number | null)[];
}

/** Replaces the one before it of the same `kind`. */
export interface TraceMessage {
  readonly type: 'trace';
  /** The highest readings since the last `live` message, or since the last reset. */
  readonly kind: 'live' | 'held';
  readonly unit: LevelUnit;
  readonly curves: readonly Curve[];
}

export const INPUT_STATES = ['starting', 'running', 'stalled', 'ended', 'failed'] as const;

export type InputState = (typeof INPUT_STATES)[number];

export interface Progress {
  readonly fraction: number;
  readonly remainingSeconds?: number;
  readonly label?: string;
}

/** How the input is doing. The counts run from the start, and a reset leaves them alone. */
export interface InputHealth {
  readonly state: InputState;
  /** What is wrong, in plain words. */
  readonly message?: string;
  readonly sampleRateHz?: number;
  /** Samples that reached the detectors in each of the last few seconds. */
  readonly inputRateHz?: number;
  /** The share of the time that the measuring thread was busy. Near 1, the engine is not keeping up. */
  readonly load?: number;
  readonly samples?: number;
  readonly lostSamples?: number;
  readonly gaps?: number;
  /** Samples sat at the converter's rails in the last few seconds. */
  readonly clipping?: boolean;
  readonly simulated?: boolean;
  readonly progress?: Progress;
  /** Of `--record-on-fail`: how many were written, and why no more will be. */
  readonly recordings?: { readonly written: number; readonly stopped?: string };
}

/** Also the heartbeat: one comes at least every second. */
export interface HealthMessage {
  readonly type: 'health';
  readonly health: InputHealth;
}

/** For one client: it is losing traces, or its command was not carried out. */
export interface NoticeMessage {
  readonly type: 'notice';
  readonly code: 'slow' | 'refused';
  readonly message: string;
}

export interface EndMessage {
  readonly type: 'end';
}

export type ServerMessage =
  HelloMessage | ResultMessage | TraceMessage | HealthMessage | NoticeMessage | EndMessage;

/** Acts on the measurement, so every client sees it. */
export type Command =
  | { readonly type: 'reset' }
  | { readonly type: 'class'; readonly id: string }
  | { readonly type: 'release' };

/** Asks for this client's traces in more detail across `range`; without one, no longer. */
export interface ViewMessage {
  readonly type: 'view';
  readonly range?: FrequencyRange;
}

export type ClientMessage = Command | ViewMessage;
