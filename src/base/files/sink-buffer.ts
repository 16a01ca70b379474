import { Copier } from '../byte-copy.ts';

const SIZE = 256 * 1024;
/** A longer piece is written as it is, and not copied first. */
const LONG = 32 * 1024;

/** Takes bytes that are to be written at given offsets of a file. */
export interface ByteSink {
  write(position: number, bytes: Buffer): void;
}

/** Gathers pieces that follow one another in a file, and sends them on in large writes. */
export class SinkBuffer {
  private readonly bytes = Buffer.allocUnsafeSlow(SIZE);
  private readonly copier = new Copier();
  private used = 0;

  constructor(
    private readonly sink: ByteSink,
    private start: number,
  ) {}

  /** Gives the offset in the file at which the next piece will lie. */
  get position(): number {
    return this.start + this.used;
  }

  /** Makes the next piece lie at this offset. */
  moveTo(position: number): void {
    if (position === this.position) return;
    this.flush();
    this.start = position;
  }

  add(source: Buffer, at: number, length: number): void {
    if (this.used + length > SIZE || length > LONG) this.flush();
    if (length > LONG) return this.send(source.subarray(at, at + length));
    this.copier.copy(source, at, this.bytes, this.used, length);
    this.used += length;
  }

  flush(): void {
    const { used } = this;
    this.used = 0;
    if (used > 0) this.send(this.bytes.subarray(0, used));
  }

  private send(bytes: Buffer): void {
    this.sink.write(this.start, bytes);
    this.start += bytes.length;
  }
}
