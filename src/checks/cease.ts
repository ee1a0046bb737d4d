import { surroundingsOf, type Evidence } from '../evidence/evidence.js';
import { obstaclesOf } from '../evidence/bounds.js';
import { DISTORTIONS, LOSSES } from '../evidence/limitations/list.js';
import { roomsOf } from '../evidence/limitations/ambient.js';
import { restLevelOf } from '../hold/level-over-time.js';
import { floorLevel as floorOf, highestReading } from '../hold/reading.js';
import { levelBesideSpike } from '../hold/spike.js';
import { surveyOf } from '../hold/survey.js';
import type { HeldTrace } from '../model/hold.js';
import type { CeaseRule } from '../model/limit-class.js';
import type { Cessation, Reason, TimedLevel } from '../model/result.js';
import { formatSeconds } from '../units.js';
import { despite, type Finding } from './finding.js';
import type { CheckKind } from './outcome.js';

/** A level this far above the quiet counts as sent. */
const SENT_DB = 3;
/** The device must stand this far above the quiet before its silence can be told. */
const CLEAR_DB = 6;
/** What is sent late and this far under the device's own level may be something else's. */
const FAINT_DB = 20;
/** The noise of a receiver is flatter than this across its span. */
const FLAT_DB = 10;
/** The quiet is the level under which this much of the record lies, so that one dip does not set it. */
const QUIET_SECONDS = 0.15;
const MAX_LISTED = 100;

const unsure = (code: string, message: string): Finding => ({
  status: 'inconclusive',
  reasons: [{ code, message }],
});

const NOT_WATCHED: Reason = {
  code: 'gap',
  message:
    'The capture is several records, with time between them unseen. Use one unbroken record.',
};

const LINK_SETUP: Reason = {
  code: 'link-setup',
  message:
    'Periodic signals that only set up a link may go on, and a receiver cannot tell them from data. Check what was sent late against the protocol.',
};

type Room = Required<Pick<TimedLevel, 'level' | 'floorLevel' | 'restLevel'>>;

const duration = ({ fromSeconds, toSeconds }: TimedLevel): number => toSeconds - fromSeconds;

function quietestOf(series: readonly TimedLevel[]): TimedLevel | undefined {
  let seconds = 0;
  const rising = series.toSorted((a, b) => a.level - b.level);
  return rising.find((entry) => (seconds += duration(entry)) >= QUIET_SECONDS) ?? rising[0];
}

/** The span with the device off; NaN unless the same bench saw all of it. */
function roomOf(survey: readonly HeldTrace[], ambient: readonly HeldTrace[]): Room {
  const [trace, another] = survey;
  const rooms = trace && !another ? roomsOf(trace, ambient) : [];
  const room = rooms.find(({ fromHz, toHz }) => fromHz <= trace.fromHz && toHz >= trace.toHz);
  if (!room) return { level: NaN, floorLevel: NaN, restLevel: NaN };
  const level = highestReading(room, trace)?.level ?? NaN;
  return { level, floorLevel: floorOf(room, trace), restLevel: levelBesideSpike(room, level) };
}

function burstsOf(series: readonly TimedLevel[], thresholdLevel: number): TimedLevel[] {
  const bursts: TimedLevel[] = [];
  series.forEach((entry, i) => {
    if (!(entry.level > thresholdLevel)) return;
    const { fromSeconds, level } = (series[i - 1]?.level > thresholdLevel && bursts.pop()) || entry;
    bursts.push({ fromSeconds, toSeconds: entry.toSeconds, level: Math.max(level, entry.level) });
  });
  return bursts;
}

function longestPause(bursts: readonly TimedLevel[]): number {
  return Math.max(0, ...bursts.slice(1).map((b, i) => b.fromSeconds - bursts[i].toSeconds));
}

/** The share of a stretch of time in which something was sent. */
function dutyOf(bursts: readonly TimedLevel[], from: number, to: number): number {
  const shares = bursts.map((b) => Math.min(to, b.toSeconds) - Math.max(from, b.fromSeconds));
  return shares.reduce((sum, seconds) => sum + Math.max(0, seconds), 0) / (to - from);
}

/** One capture's level over time, read against the deadline. */
class Ending {
  readonly deadline: number;
  readonly end: number;
  readonly quiet: number;
  /** The highest level before the deadline. */
  readonly own: number;
  readonly bursts: TimedLevel[];

  constructor(
    private readonly series: readonly TimedLevel[],
    readonly released: number,
    private readonly rule: CeaseRule,
    private readonly room: Room,
  ) {
    this.deadline = released + rule.withinSeconds;
    this.end = series.at(-1)?.toSeconds ?? 0;
    const level = quietestOf(series)?.level ?? NaN;
    this.quiet = level > room.level + SENT_DB ? room.level : level;
    this.own = Math.max(...series.filter((e) => e.fromSeconds < this.deadline).map((e) => e.level));
    this.bursts = this.standsOut ? burstsOf(series, this.quiet + SENT_DB) : [];
  }

  get standsOut(): boolean {
    return this.own >= this.quiet + CLEAR_DB;
  }

  get late(): TimedLevel[] {
    return this.bursts.filter(({ toSeconds }) => toSeconds > this.deadline);
  }

  judge(): Finding {
    const { deadline, end, bursts } = this;
    if (end < deadline) {
      const until = formatSeconds(deadline + 2);
      return unsure(
        'too-short',
        `The record ends before the deadline. Record until ${until} or later.`,
      );
    }
    if (!this.standsOut) {
      return unsure(
        'no-transmission',
        `The level never changes by ${CLEAR_DB} dB: the device is either not seen or never stops. Record it both on and off, or give --ambient.`,
      );
    }
    const last = bursts[bursts.length - 1].toSeconds;
    const after = formatSeconds(Math.max(0, last - this.released));
    const words = `Last sent ${after} after the release; ${this.rule.withinSeconds} s are allowed`;
    if (last > deadline) return { ...this.judgeLate(), words };
    if (end - last > 1.5 * longestPause(bursts)) return { ...this.judgeSilence(), words };
    const message = 'The last silence is hardly longer than earlier pauses. Record for longer.';
    return { ...unsure('too-short', message), words };
  }

  /** A device that only lowers its power has not stopped, so the quiet must be the bench's own. */
  private judgeSilence(): Finding {
    const after = this.series.filter(({ toSeconds }) => toSeconds >= this.deadline);
    const { level = NaN, floorLevel = level } = quietestOf(after) ?? {};
    const [fallDb, ridgeDb] = [this.own - level, level - floorLevel];
    // A spur of the bench may top the span, and hide a wide remainder from `level` alone.
    const isRoom =
      Math.abs(level - this.room.level) <= SENT_DB && floorLevel - this.room.floorLevel <= SENT_DB;
    if (isRoom || (fallDb >= FAINT_DB && ridgeDb < FLAT_DB)) return { status: 'pass', reasons: [] };
    const seen =
      ridgeDb < FLAT_DB
        ? `The level fell by only ${fallDb.toFixed(0)} dB`
        : `A steady signal remains, ${ridgeDb.toFixed(0)} dB over the floor`;
    return unsure(
      'not-silent',
      `${seen}, so the device may still be sending at a lower power. Compare with --ambient, taken the same way with the device off.`,
    );
  }

  private judgeLate(): Finding {
    const { deadline, end, bursts, rule } = this;
    const loud = Math.max(
      this.quiet + CLEAR_DB,
      this.own - FAINT_DB,
      this.room.level + SENT_DB || -Infinity,
    );
    const after = this.series.filter(({ fromSeconds }) => fromSeconds >= deadline);
    if (!after.some(({ level }) => level > this.quiet + SENT_DB)) {
      return unsure(
        'uncertainty',
        'It stopped too near the deadline to tell on which side. Try again.',
      );
    }
    if (!after.some(({ level }) => level >= loud)) {
      return unsure(
        'faint-transmission',
        'Something far weaker than the device, or no stronger than the ambient, was seen after the deadline. Shield the bench and try again.',
      );
    }
    if (!rule.linkSetupAllowed) return { status: 'fail', reasons: [] };
    // A beacon goes on to the end of the record, and is much sparser than the traffic before it.
    const goesOn = end - bursts[bursts.length - 1].toSeconds <= 1.5 * longestPause(bursts);
    const traffic = dutyOf(
      bursts,
      bursts[0].fromSeconds,
      Math.max(this.released, bursts[0].toSeconds),
    );
    const sparser = dutyOf(bursts, deadline, end) < traffic / 2;
    return { status: goesOn && sparser ? 'inconclusive' : 'fail', reasons: [LINK_SETUP] };
  }
}

/** The radio's own line may hide what is sent late, so the levels without it are read too. */
function endingOf(
  series: readonly TimedLevel[],
  released: number,
  rule: CeaseRule,
  room: Room,
): Ending {
  const whole = new Ending(series, released, rule, room);
  if (whole.late.length > 0 || series.every(({ restLevel }) => restLevel === undefined))
    return whole;
  const rests = series.map((entry) => ({ ...entry, level: restLevelOf(entry) }));
  const rest = new Ending(rests, released, rule, { ...room, level: room.restLevel });
  return rest.late.length > 0 ? rest : whole;
}

/** Whether transmission ended in time, in each capture that has a moment of release. */
function judgeCease(rule: CeaseRule, { captures }: Evidence): Finding[] {
  return captures.flatMap((held, capture) => {
    const { releasedAtSeconds, levelOverTime, traces } = held;
    if (releasedAtSeconds === undefined) return [];
    const survey = surveyOf(traces);
    const room = roomOf(survey, surroundingsOf(held).ambient);
    const ending = endingOf(levelOverTime, releasedAtSeconds, rule, room);
    const cessation: Cessation = {
      capture,
      releasedAtSeconds,
      deadlineSeconds: ending.deadline,
      thresholdLevel: ending.standsOut ? ending.quiet + SENT_DB : null,
      lastSentSeconds: ending.bursts.at(-1)?.toSeconds ?? null,
      sentLate: ending.late.slice(0, MAX_LISTED),
    };
    const finding =
      survey.length > 0
        ? ending.judge()
        : unsure('no-transmission', 'This check needs the rms detector, and so 2 MS/s or more.');
    const faults = survey.flatMap((trace) => obstaclesOf(trace, [...DISTORTIONS, ...LOSSES]));
    if (survey.some(({ health }) => health.restarts > 0)) faults.push(NOT_WATCHED);
    return [despite({ ...finding, capture, cessation }, faults)];
  });
}

export const cease: CheckKind = ({ cease: rule }) => {
  if (!rule) return [];
  const head = { id: 'cease', title: 'End of transmission', clause: rule.clause };
  const howToMeasure = 'Record the device being released, and give --released-at.';
  return [(evidence) => ({ ...head, howToMeasure, findings: judgeCease(rule, evidence) })];
};
