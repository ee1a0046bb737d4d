import { mergeHealth, NO_SAMPLES, type Health } from '../model/health.js';

/** Tells each of several readers, who read at their own times, all that they have not yet heard. */
export class HealthLedger {
  private total = NO_SAMPLES;
  /** What came since the last read by anyone. Pieces come far more often than readers do. */
  private recent = NO_SAMPLES;
  private readonly unread = new Map<string, Health>();

  add(health: Health): void {
    this.recent = this.recent === NO_SAMPLES ? health : mergeHealth(this.recent, health);
  }

  read(reader: string): Health {
    const { recent, unread } = this;
    if (recent !== NO_SAMPLES) {
      this.total = mergeHealth(this.total, recent);
      for (const [each, known] of unread) unread.set(each, mergeHealth(known, recent));
      this.recent = NO_SAMPLES;
    }
    const health = unread.get(reader) ?? this.total;
    unread.set(reader, NO_SAMPLES);
    return health;
  }
}
