import type { OpenFile } from '../format.js';
import type { ByteRange } from './byte-source.js';
import { damaged, requireCount } from './checks.js';

export interface TarMember extends ByteRange {
  readonly path: string;
}

const RECORD_BYTES = 512;
const MAX_ENTRIES = 10_000;

export function isTar(head: Buffer): boolean {
  return head.toString('latin1', 257, 262) === 'ustar' || hasChecksum(head);
}

function field(header: Buffer, offset: number, length: number): string {
  return header.toString('utf8', offset, offset + length).split('\0')[0];
}

/** The sum of a header's bytes, with spaces in place of the sum itself. */
function hasChecksum(header: Buffer): boolean {
  if (header.length < RECORD_BYTES || !/^ *[0-7]{4,7} *$/.test(field(header, 148, 8))) return false;
  const bytes = header.subarray(0, RECORD_BYTES);
  const sum = bytes.reduce((total, byte, i) => total + (i >= 148 && i < 156 ? 32 : byte), 0);
  return sum === parseInt(field(header, 148, 8), 8);
}

/** Octal, or binary for members of 8 GiB and more. */
function sizeOf(header: Buffer): number {
  return header[124] & 0x80
    ? Number(header.readBigUInt64BE(128))
    : parseInt(field(header, 124, 12).trim() || '0', 8);
}

function pathOf(header: Buffer): string {
  const prefix = field(header, 257, 6) === 'ustar' ? field(header, 345, 155) : '';
  return (prefix ? `${prefix}/` : '') + field(header, 0, 100);
}

/** A GNU long name (`L`) or pax records (`x`), which override the header that follows. */
function overridesOf(kind: string, body: Buffer): { path?: string; size?: string } {
  const text = field(body, 0, body.length);
  if (kind === 'L') return { path: text };
  return { path: /^\d+ path=(.*)$/m.exec(text)?.[1], size: /^\d+ size=(\d+)$/m.exec(text)?.[1] };
}

/** Where each plain file lies in the archive, so that it can be read in place. */
export async function listTar(file: OpenFile): Promise<TarMember[]> {
  const members: TarMember[] = [];
  let overrides: ReturnType<typeof overridesOf> = {};
  for (let at = 0, entries = 1; at + RECORD_BYTES <= file.size; entries++) {
    const header = await file.read(at, RECORD_BYTES);
    if (header[0] === 0) break;
    if (!hasChecksum(header))
      throw damaged(file, `the tar header at byte ${at} fails its checksum`);
    requireCount(file, 'number of members', entries, [1, MAX_ENTRIES]);
    const offset = at + RECORD_BYTES;
    const length = requireCount(file, 'member size', Number(overrides.size ?? sizeOf(header)));
    const path = overrides.path ?? pathOf(header);
    const kind = field(header, 156, 1);
    // macOS adds a ._NAME beside each file.
    if (/^[07]?$/.test(kind) && !/(^|\/)\._/.test(path)) members.push({ path, offset, length });
    overrides = /[Lx]/.test(kind) ? overridesOf(kind, await file.read(offset, length)) : {};
    at = offset + Math.ceil(length / RECORD_BYTES) * RECORD_BYTES;
  }
  return members;
}
