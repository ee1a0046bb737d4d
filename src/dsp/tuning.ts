import { LARGEST_VALUE, type Engine, type SampleType } from '../engines/engine.js';
import type { SampleBlock, Samples, Stream } from '../model/block.js';
import { NO_SAMPLES, type Health } from '../model/health.js';
import { antennaHz, antennaRange } from '../model/mixer.js';
import { intersect, unite } from '../model/range.js';
import { traceKey, type DetectorRequest, type Trace } from '../model/trace.js';
import { Axis } from './axis.js';
import { passedRanges, reachOf } from './band.js';
import { HealthLedger } from './health-ledger.js';
import { InputWatch } from './input-watch.js';
import { HISTORY_SAMPLES, type RecordState } from './inspection/cell.js';
import { Inspector } from './inspection/inspector.js';
import { layOut } from './layout.js';
import { PeriodicRecord, replayLength } from './periodic.js';
import type { Settings } from './receiver-options.js';
import { SampleQueue } from './sample-queue.js';
import type { Reading, Stage, StageReading } from './stages/stage.js';

/** A replay is copied in pieces that stay in the cache. */
const PIECE_SAMPLES = 2 ** 16;

/** Nothing else gives real samples this fast. */
const SLOWEST_SCOPE_HZ = 1e9;

function isOscilloscope({ complex, sampleRateHz, origin }: Stream): boolean {
  if (complex) return false;
  return origin?.oscilloscope || (sampleRateHz >= SLOWEST_SCOPE_HZ && !origin?.simulated);
}

/** All the detectors for one stream, as long as its rate, centre and sample type stay the same. */
export class Tuning {
  private readonly axis: Axis;
  private readonly stages: readonly Stage[];
  private readonly queue: SampleQueue;
  private readonly watch: InputWatch;
  private readonly inspector: Inspector;
  private readonly ledger = new HealthLedger();
  private readonly width: number;
  private traces: Trace[] = [];
  private readings = 0;
  /** Rounds are numbered from 0. For each stage that has reported, the last in which it did. */
  private round = 0;
  private readonly reportedIn = new Map<Stage, number>();
  /** Of records too short to measure. A run of those reports once, however many there are. */
  private readonly unmeasured = new Map<string, Reading>();
  /** Where the record began, and how long it was before any replay. */
  private startSeconds = 0;
  private recordSeconds = Infinity;
  private period?: PeriodicRecord;
  /** Something was noted that no record is going to report. */
  private owesReport = false;

  constructor(
    private readonly engine: Engine,
    readonly stream: Stream,
    readonly type: SampleType,
    requests: readonly DetectorRequest[],
    private readonly settings: Settings,
  ) {
    const { usable, heldOnly } = settings;
    const updateSeconds = settings.updateSecondsAt(stream.sampleRateHz);
    const axis = (this.axis = new Axis(stream, settings));
    const asked = passedRanges(stream)?.map((range) => antennaRange(axis.mixer, range)) ?? [
      settings,
    ];
    const ranges = unite(asked).flatMap((range) => intersect(range, settings) ?? []);
    const emit = (reading: StageReading): void => this.collect(axis.atAntenna(reading));
    this.stages = layOut(
      { engine, band: axis.band, updateSeconds, heldOnly, emit },
      { usable, ranges, axis, passbandHz: stream.passbandHz },
      requests,
    );
    this.queue = new SampleQueue(engine, type, stream.complex);
    this.watch = new InputWatch(engine, stream);
    const reach = reachOf(axis.band, usable, 0);
    const view = ranges.flatMap((range) => (reach && intersect(axis.inBand(range), reach)) ?? []);
    this.inspector = new Inspector(engine, stream, this.queue, view, updateSeconds);
    this.width = stream.complex ? 2 : 1;
    this.period = settings.periodic ? new PeriodicRecord() : undefined;
  }

  note(health: Partial<Health>): void {
    this.ledger.add({ ...NO_SAMPLES, ...health });
    this.owesReport = true;
  }

  /** The samples follow on from the last ones, unless the record was ended, and start at `seconds`. */
  write({ samples, overrange, samplesToFollow = 0 }: SampleBlock, seconds: number): void {
    const { width, stream } = this;
    const count = Math.floor(samples.length / width);
    this.queue.adopt(samples);
    // Not the block's own length, or a reading would depend on how the stream is cut.
    if (samplesToFollow > 0) this.queue.promised = this.queue.length + count + samplesToFollow;
    for (let at = 0, end = 0; at < count; at = end) {
      end = Math.min(count, at + Math.min(this.inspector.room, this.watch.room));
      if (overrange) this.inspector.markOverrange();
      const piece = samples.subarray(at * width, end * width);
      const pieceSeconds = seconds + at / stream.sampleRateHz;
      if (!this.append(piece, pieceSeconds)) this.appendFiniteRuns(piece, pieceSeconds);
    }
  }

  /** `whole` says that no samples are missing from the record's end. */
  endRecord(whole: boolean): void {
    const { queue } = this;
    if (queue.length > 0) {
      this.inspectCell({ ended: true, periodic: whole && this.period !== undefined });
      if (whole && this.period) this.replay(this.period.loop(this.type));
      else this.finish();
      this.owesReport = false;
    }
    queue.clear();
    // What follows a gap is not whole periods either.
    this.period = whole && this.settings.periodic ? new PeriodicRecord() : undefined;
  }

  /** The traces since the last call. */
  drain(): Trace[] {
    if (this.owesReport && this.queue.length === 0) this.finish();
    this.owesReport = false;
    for (const reading of this.unmeasured.values()) this.traces.push(this.traceOf(reading));
    this.unmeasured.clear();
    const { traces } = this;
    this.traces = [];
    return traces;
  }

  /** Closes a round, and gives its `span`. */
  endRound(): number | undefined {
    const { stages, reportedIn } = this;
    this.round++;
    if (reportedIn.size < stages.length) return undefined;
    return this.round - Math.min(this.round - 1, ...reportedIn.values());
  }

  close(): void {
    for (const stage of this.stages) stage.close();
    this.queue.close();
  }

  private finish(): void {
    for (const stage of this.stages) this.finishStage(stage);
  }

  private finishStage(stage: Stage): void {
    stage.finish(this.queue);
    this.reportedIn.set(stage, this.round);
  }

  /** Returns false, and adds nothing, if a value is not finite. */
  private append(piece: Samples, seconds: number): boolean {
    const { queue, inspector } = this;
    const count = piece.length / this.width;
    const room = queue.place(piece);
    const extremes = this.engine.extremes(room);
    if (!extremes.finite) return false;
    inspector.add(extremes, this.watch.inspect(room, extremes, count));
    this.period?.add(piece);
    if (queue.length === 0) this.startSeconds = seconds;
    queue.length += count;
    if (inspector.room === 0)
      this.inspectCell({ ended: false, periodic: this.period !== undefined });
    return true;
  }

  /** The stages wait for this, so that no trace reports samples whose faults are not yet known. */
  private inspectCell(record: RecordState): void {
    this.ledger.add(this.inspector.inspect(record));
    this.advance(this.stages);
  }

  private advance(stages: readonly Stage[]): void {
    const { queue } = this;
    for (const stage of stages) {
      const before = this.readings;
      stage.advance(queue);
      // A periodic record reads low until it has been replayed.
      if (this.readings > before && !this.period) this.reportedIn.set(stage, this.round);
    }
    queue.neededFrom = Math.min(
      Math.max(0, queue.length - HISTORY_SAMPLES),
      ...stages.map(({ position }) => position),
    );
  }

  /** Samples that are not finite are a gap between records. */
  private appendFiniteRuns(piece: Samples, seconds: number): void {
    const { width } = this;
    const isFinite = (at: number): boolean =>
      Math.abs(piece[at * width]) <= LARGEST_VALUE &&
      Math.abs(piece[(at + 1) * width - 1]) <= LARGEST_VALUE;
    const count = piece.length / width;
    for (let at = 0, end = 0; at < count; at = end) {
      const finite = isFinite(at);
      while (end < count && isFinite(end) === finite) end++;
      if (finite) {
        this.append(
          piece.subarray(at * width, end * width),
          seconds + at / this.stream.sampleRateHz,
        );
      } else {
        this.note({ notFiniteSamples: end - at });
        this.endRecord(false);
      }
    }
  }

  /** Plays the record on, to each stage for as long as it needs. */
  private replay(loop: Samples): void {
    const { queue, width } = this;
    const { sampleRateHz } = this.stream;
    const recordSamples = queue.length;
    const lengthFor = (stage: Stage): number =>
      replayLength(stage.settleSeconds, recordSamples, sampleRateHz);
    const waiting = this.stages.toSorted((a, b) => lengthFor(a) - lengthFor(b));
    this.recordSeconds = recordSamples / sampleRateHz;
    for (; waiting.length > 0; waiting.shift()) {
      for (const length = lengthFor(waiting[0]); queue.length < length;) {
        const at = ((queue.length - recordSamples) * width) % loop.length;
        const count = Math.min(PIECE_SAMPLES, (loop.length - at) / width, length - queue.length);
        queue.place(loop.subarray(at, at + count * width));
        queue.length += count;
        this.advance(waiting);
      }
      this.finishStage(waiting[0]);
    }
    this.recordSeconds = Infinity;
  }

  private collect(reading: Reading): void {
    this.readings++;
    // A replay adds no time to what was watched.
    const from = Math.min(reading.startSeconds, this.recordSeconds);
    const watchedSeconds = Math.min(reading.watchedSeconds, this.recordSeconds - from);
    const placed = { ...reading, startSeconds: this.startSeconds + from, watchedSeconds };
    if (reading.levels.length > 0) this.traces.push(this.traceOf(placed));
    else this.unmeasured.set(traceKey(reading), { ...placed, watchedSeconds: 0 });
  }

  private traceOf(reading: Reading): Trace {
    const { centerHz, sampleRateHz } = this.stream;
    const { mixer, origin } = this.axis;
    const health = this.ledger.read(traceKey(reading));
    return {
      ...reading,
      unit: 'dBFS',
      health: health.activity ? health : { ...health, activity: this.inspector.standingActivity },
      centerHz: antennaHz(mixer, centerHz),
      ...(mixer && { mixer }),
      ...(isOscilloscope(this.stream) && { scopeRateHz: sampleRateHz }),
      ...(origin && { origin }),
    };
  }
}
