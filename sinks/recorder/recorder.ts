import { mixerOf, type CalibrateOptions } from '../../src/calibration/calibration.js';
import { Axis } from '../../src/dsp/axis.js';
import type { ReceiverOptions } from '../../src/dsp/receiver-options.js';
import { Skipper } from '../../src/dsp/skipper.js';
import { messageOf } from '../../src/errors.js';
import { defined } from '../../src/memo.js';
import { sampleCount, type SampleBlock } from '../../src/model/block.js';
import { isMeter } from '../../src/model/detectors/table.js';
import type { Result } from '../../src/model/result.js';
import type { InputHealth } from '../../src/protocol/messages.js';
import { formatHz } from '../../src/units.js';
import { fitInOneFile, type SigmfAnnotation } from '../sigmf-writer.js';
import type { RecorderFolder } from './folder.js';
import { RecorderRing, secondsOf } from './ring.js';
import { ViolationFinder, type Violation } from './violations.js';

/** Seconds kept around a violation. A CISPR meter needs ten time constants to read the same again. */
const WINDOW = { before: 0.5, after: 0.1 };
const METER_WINDOW = { before: 3, after: 1 };
const MAX_BYTES_BEFORE = 96e6;
const MAX_BYTES_AFTER = 32e6;
/** Recordings that may wait for a slow disk. */
const MAX_WAITING = 2;

/** As `measure` is given them. They are stored with the samples, so that `analyze` needs no option. */
export interface RecorderOptions extends Pick<ReceiverOptions, 'invert' | 'skipSeconds'> {
  readonly fullScaleDbm?: number;
  /** Of this, only the mixer's frequencies are stored. */
  readonly setup?: CalibrateOptions;
  onChange(recordings: NonNullable<InputHealth['recordings']>, message: string): void;
}

interface Take {
  readonly blocks: SampleBlock[];
  readonly startedAt: Date;
  readonly violations: Violation[];
  secondsLeft: number;
  bytesLeft: number;
  result: Result;
}

/** Its edges are where the samples show the violation, as a SigMF viewer draws them. */
function annotationOf(
  violation: Violation,
  samples: number,
  unit: string,
  axis: Axis,
): SigmfAnnotation {
  const { id: label, frequencyHz: hz, rbwHz, level, limit } = violation;
  if (hz === null || level === null || limit === null) return { firstSample: 0, samples, label };
  const comment = `${level.toFixed(2)} ${unit} at ${formatHz(hz)}, over the limit of ${limit.toFixed(2)}`;
  const sideHz = (rbwHz ?? 0) / 2;
  const edges = axis.inBand({ fromHz: hz - sideHz, toHz: hz + sideHz });
  return { firstSample: 0, samples, label, comment, ...edges };
}

function runsMeter({ limits, checks }: Result): boolean {
  const measured = checks.filter(({ status }) => status !== 'not-measured').map(({ id }) => id);
  return limits.masks.some(({ id, detector }) => isMeter(detector) && measured.includes(id));
}

/** Keeps a ring of recent samples, and writes a SigMF recording around each new violation. */
export class Recorder {
  private readonly ring = new RecorderRing(WINDOW.before, MAX_BYTES_BEFORE);
  /** By class. */
  private readonly finders = new Map<string, ViolationFinder>();
  private readonly skipper: Skipper;
  private take?: Take;
  private writing = Promise.resolve();
  private waiting = 0;
  private written = 0;
  private stopped?: string;

  constructor(
    private readonly folder: RecorderFolder,
    private readonly options: RecorderOptions,
  ) {
    this.skipper = new Skipper(options.skipSeconds ?? 0);
  }

  /** Give each block before the detectors get it. */
  addBlock(whole: SampleBlock): void {
    const block = this.skipper.trim(whole);
    if (this.stopped || !block?.samples.length) return;
    this.ring.add(block);
    const take = this.take;
    if (!take) return;
    // A take ends on the block after its last, whose readings have come in by then.
    const full = take.secondsLeft <= 0 || take.bytesLeft <= 0;
    if (full || !fitInOneFile(take.blocks[0], block)) return this.endTake();
    take.blocks.push(block);
    take.secondsLeft -= secondsOf(block);
    take.bytesLeft -= block.samples.byteLength;
  }

  /** One for each class. A violation of any is recorded. */
  addResults(results: readonly Result[]): void {
    if (this.stopped) return;
    const window = results.some(runsMeter) ? METER_WINDOW : WINDOW;
    this.ring.mostSeconds = window.before;
    for (const result of results) this.addResult(result, window.after);
  }

  /** After a reset of the hold, what fails again is a new violation. */
  reset(): void {
    this.endTake();
    this.finders.clear();
  }

  /** Resolves when all that was caught is on disk. */
  flush(): Promise<void> {
    this.endTake();
    return this.writing;
  }

  private addResult(result: Result, secondsAfter: number): void {
    const finder = this.finders.get(result.class) ?? new ViolationFinder();
    this.finders.set(result.class, finder);
    const recording = new Set(this.take?.violations.map(({ id }) => id));
    for (const violation of finder.find(result, recording)) {
      this.take ??= this.startTake(result, secondsAfter);
      if (!this.take) return;
      const { violations } = this.take;
      // A check's worst reading replaces its earlier one; another emission's is added.
      const isWorst = result.checks.some((check) => check === violation);
      const earlier = isWorst ? violations.findIndex(({ id }) => id === violation.id) : -1;
      violations[earlier < 0 ? violations.length : earlier] = violation;
    }
  }

  private startTake(result: Result, secondsLeft: number): Take | undefined {
    const blocks = this.ring.blocks;
    if (blocks.length === 0) return undefined;
    const seconds = blocks.reduce((sum, block) => sum + secondsOf(block), 0);
    const startedAt = new Date(Date.now() - 1000 * seconds);
    return { blocks, startedAt, violations: [], secondsLeft, bytesLeft: MAX_BYTES_AFTER, result };
  }

  private endTake(): void {
    const take = this.take;
    this.take = undefined;
    if (!take) return;
    if (this.waiting >= MAX_WAITING)
      return this.report('A violation was not recorded: the disk is too slow.');
    this.waiting++;
    this.writing = this.writing.then(() => this.write(take)).finally(() => this.waiting--);
  }

  private async write({ blocks, startedAt, violations, result }: Take): Promise<void> {
    if (this.stopped) return;
    const samples = blocks.reduce((sum, block) => sum + sampleCount(block), 0);
    const [first, ...rest] = blocks.with(0, this.described(blocks[0]));
    const time = new Date().toISOString().replace(/[-:]|\.\d+/g, '');
    const name = `${time}-${String(this.written + 1).padStart(3, '0')}-${violations[0].id}`;
    try {
      const axis = new Axis(first.stream, {});
      const path = await this.folder.write(name, [first, ...rest], {
        description: `Recorded by limitline monitor around a fail of ${result.class}`,
        startedAt,
        annotations: violations.map((violation) =>
          annotationOf(violation, samples, result.unit, axis),
        ),
      });
      this.written++;
      this.report(`Recorded ${path}`);
    } catch (error) {
      this.stopped = messageOf(error);
      this.report(`Recording has stopped; the monitor goes on. ${this.stopped}`);
    }
  }

  private described(block: SampleBlock): SampleBlock {
    const { stream } = block;
    const { fullScaleDbm, setup, invert } = this.options;
    const given = defined({
      fullScaleDbm,
      mixer: mixerOf(setup),
      inverted: invert || undefined,
    });
    return { ...block, stream: { ...stream, origin: { name: '', ...stream.origin, ...given } } };
  }

  private report(message: string): void {
    this.options.onChange({ written: this.written, stopped: this.stopped }, message);
  }
}
