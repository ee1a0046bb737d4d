/** The fields of a binary header, in its own byte order. */
export class Fields {
  private readonly view: DataView;

  constructor(
    private readonly bytes: Buffer,
    private readonly littleEndian = true,
  ) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  i16(at: number): number {
    return this.view.getInt16(at, this.littleEndian);
  }

  u16(at: number): number {
    return this.view.getUint16(at, this.littleEndian);
  }

  u32(at: number): number {
    return this.view.getUint32(at, this.littleEndian);
  }

  /** Exact up to 2⁵³, which no file reaches. */
  u64(at: number): number {
    return Number(this.view.getBigUint64(at, this.littleEndian));
  }

  f32(at: number): number {
    return this.view.getFloat32(at, this.littleEndian);
  }

  f64(at: number): number {
    return this.view.getFloat64(at, this.littleEndian);
  }

  /** Up to its first NUL, trimmed. */
  text(at: number, length: number): string {
    return this.bytes
      .toString('latin1', at, at + length)
      .split('\0')[0]
      .trim();
  }
}
