import { open, stat } from 'node:fs/promises';
import {
  BYTES_FOR_THREADS,
  sha256Here,
  type Checksum,
  type Intake,
} from '../../../src/engines/intake.js';
import { BLOCK_BYTES } from './byte-reader.js';

/** One file's checksum, from the bytes that are read anyway. It reads for itself only what they skip. */
export class FileChecksum {
  private hashedBytes = 0;

  constructor(
    private readonly path: string,
    private readonly checksum: Checksum,
  ) {}

  /** Takes bytes that were read at `offset`. One call at a time. */
  async see(offset: number, bytes: Buffer): Promise<void> {
    if (offset > this.hashedBytes) await this.readUpTo(offset);
    this.add(bytes.subarray(Math.max(0, this.hashedBytes - offset)));
  }

  /** Returns once the bytes seen may be changed. */
  wait(): void {
    this.checksum.wait();
  }

  async digest(): Promise<string> {
    await this.readUpTo(Infinity);
    return this.checksum.digest();
  }

  private add(bytes: Buffer): void {
    if (bytes.length > 0) this.checksum.add(bytes);
    this.hashedBytes += bytes.length;
  }

  private async readUpTo(end: number): Promise<void> {
    const buffer = Buffer.allocUnsafe(Math.min(BLOCK_BYTES, end - this.hashedBytes));
    const handle = await open(this.path);
    try {
      while (this.hashedBytes < end) {
        const length = Math.min(buffer.length, end - this.hashedBytes);
        const { bytesRead } = await handle.read(buffer, 0, length, this.hashedBytes);
        if (bytesRead === 0) break;
        this.add(buffer.subarray(0, bytesRead));
      }
    } finally {
      await handle.close();
    }
  }
}

/** The checksums of the files of one input. Given an intake, a large one is worked out by its threads. */
export class Checksums {
  private readonly files = new Map<string, FileChecksum>();

  constructor(private readonly intake?: () => Intake | undefined) {}

  of(path: string, size: number): FileChecksum {
    const known = this.files.get(path);
    if (known) return known;
    const intake = size > BYTES_FOR_THREADS ? this.intake?.() : undefined;
    const file = new FileChecksum(path, intake?.checksum() ?? sha256Here());
    this.files.set(path, file);
    return file;
  }

  async sha256Of(path: string): Promise<string> {
    return this.of(path, (await stat(path)).size).digest();
  }
}
