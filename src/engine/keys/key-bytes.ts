/** A key's bytes, lying somewhere in a larger block. */
export interface KeyBytes {
  bytes: Buffer;
  start: number;
  end: number;
}
