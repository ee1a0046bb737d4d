import type { Result } from '../../src/model/result.js';
import { worstOf } from '../../src/model/status.js';
import type { Trace } from '../../src/model/trace.js';
import type { HelloMessage, InputHealth } from '../../src/protocol/messages.js';
import { boundsWording } from '../bounds-wording.js';
import { asOfNow, statusKey, withoutBulk } from '../live-status.js';
import type { Client } from './client.js';
import { Frame } from './frame.js';
import { heldPicture, LiveTraces, type Picture } from './pictures.js';

const FASTEST_TICK_MS = 66;
const SLOWEST_TICK_MS = 1000;
/** Ticks are spaced so that they take at most this share of the thread that also measures. */
const TIME_SHARE = 1 / 16;
const RESULT_EVERY_MS = 180;
const HEALTH_EVERY_MS = 450;

/**
 * What the clients are told, and when. A change of status goes to all at once. Everything else
 * is only noted as it comes, and goes out on a tick to the clients that are ready for it.
 */
export class Broadcast {
  readonly clients = new Set<Client>();
  health: InputHealth = { state: 'starting' };
  private readonly hello: Frame;
  private readonly liveTraces = new LiveTraces();
  private results?: readonly Result[];
  private resultFrame?: Frame;
  private healthFrame?: Frame;
  private endFrame?: Frame;
  private held?: Picture;
  private live?: Picture;
  private framed?: readonly Result[];
  private status = '';
  private seq = 0;
  private resultAtMs = 0;
  private healthAtMs = 0;
  private timer = setTimeout(() => this.tick(), FASTEST_TICK_MS);

  constructor(hello: HelloMessage) {
    this.hello = new Frame(hello);
  }

  get ended(): boolean {
    return this.endFrame !== undefined;
  }

  /** One for each class, or none yet. */
  get shown(): readonly Result[] {
    return asOfNow(this.results ?? [], this.health);
  }

  join(client: Client): void {
    this.clients.add(client);
    if (this.results !== this.framed) this.frameResult();
    for (const frame of [this.hello, this.resultFrame, this.frameHealth()]) {
      if (frame) client.send(frame);
    }
    if (this.endFrame) this.sendEnd(client, this.endFrame);
  }

  setResults(results: readonly Result[]): void {
    this.results = results;
    this.sendChangeOfStatus();
  }

  setHealth(health: InputHealth): void {
    if (this.ended) return;
    const changed = health.state !== this.health.state;
    this.health = health;
    if (!changed) return;
    this.sendChangeOfStatus();
    this.sendToAll(this.frameHealth());
  }

  addTrace(trace: Trace): void {
    if (this.clients.size > 0) this.liveTraces.add(trace);
  }

  forgetTraces(): void {
    this.liveTraces.clear();
    this.live = undefined;
  }

  end(state: 'ended' | 'failed', message?: string): void {
    if (this.ended) return;
    this.setHealth({ ...this.health, state, message, inputRateHz: 0, load: 0 });
    this.sendToAll(this.frameResult());
    this.live = this.liveTraces.takePicture() ?? this.live;
    this.endFrame = new Frame({ type: 'end' });
    for (const client of this.clients) this.sendEnd(client, this.endFrame);
  }

  stop(): void {
    clearTimeout(this.timer);
  }

  private sendEnd(client: Client, end: Frame): void {
    client.offer(() => this.pictures(client));
    client.send(end);
  }

  private sendToAll(frame?: Frame): void {
    if (frame) for (const client of this.clients) client.send(frame);
  }

  private sendChangeOfStatus(): void {
    const status = this.shown.map(statusKey).join('\n');
    if (status === this.status) return;
    this.status = status;
    this.framed = undefined;
    if (this.clients.size > 0) this.sendToAll(this.frameResult());
  }

  private frameResult(): Frame | undefined {
    const { shown } = this;
    if (shown.length === 0) return undefined;
    const worst = worstOf(shown);
    const verdicts = shown.map(({ class: id, verdict }) => ({ class: id, verdict }));
    const wording = worst.checks
      .filter(({ bounds, levelBound }) => bounds ?? levelBound)
      .map((check) => [check.id, boundsWording(check, worst.unit)] as const);
    this.framed = this.results;
    this.resultAtMs = performance.now();
    this.held = heldPicture(worst);
    return (this.resultFrame = new Frame({
      type: 'result',
      seq: ++this.seq,
      result: withoutBulk(worst),
      ...(verdicts.length > 1 && { verdicts }),
      ...(wording.length > 0 && { wording: Object.fromEntries(wording) }),
    }));
  }

  private frameHealth(): Frame {
    this.healthAtMs = performance.now();
    return (this.healthFrame = new Frame({ type: 'health', health: this.health }));
  }

  private pictures({ view }: Client): Frame[] {
    return [this.held, this.live].flatMap((picture) => picture?.frame(view) ?? []);
  }

  private tick(): void {
    const startMs = performance.now();
    if (this.clients.size > 0) {
      const resultIsDue = startMs - this.resultAtMs >= RESULT_EVERY_MS;
      if (resultIsDue && this.results !== this.framed) this.frameResult();
      if (startMs - this.healthAtMs >= HEALTH_EVERY_MS) this.frameHealth();
      this.live = this.liveTraces.takePicture() ?? this.live;
      const common = [this.resultFrame, this.healthFrame].flatMap((frame) => frame ?? []);
      for (const client of this.clients) client.offer(() => [...common, ...this.pictures(client)]);
    }
    const pauseMs = (performance.now() - startMs) / TIME_SHARE;
    const delayMs = Math.min(SLOWEST_TICK_MS, Math.max(FASTEST_TICK_MS, pauseMs));
    this.timer = setTimeout(() => this.tick(), delayMs);
  }
}
