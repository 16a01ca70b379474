// Standard output and standard error. Writing blocks, so a slow reader cannot make rows pile up in memory.
import { writeSync } from 'node:fs';
import { sleep } from '../base/job.ts';
import { errorCode, fileError, messageOf } from '../base/user-error.ts';
import { printableLines } from '../widgets/text-width.ts';

export const [STDIN, STDOUT, STDERR] = [0, 1, 2];
const BUFFER_SIZE = 64 * 1024;

/** The reader has gone, as `head` does when it has enough. */
export class ClosedPipe extends Error {}

/** Not a UserError, so that a scan does not blame the record that it has in hand. */
export class OutputFailure extends Error {}

let pending = '';

let makeWay: ((descriptor: number) => void) | undefined;

/** Lets a progress line get out of the way. */
export function beforeOutput(listener: typeof makeWay): void {
  makeWay = listener;
}

function writeAll(descriptor: number, text: string): void {
  if (text !== '') makeWay?.(descriptor);
  const bytes = Buffer.from(text);
  for (let done = 0; done < bytes.length;) {
    try {
      done += writeSync(descriptor, bytes, done);
    } catch (error) {
      if (errorCode(error) === 'EPIPE' || errorCode(error) === 'ECONNRESET') throw new ClosedPipe();
      if (errorCode(error) !== 'EAGAIN')
        throw new OutputFailure(messageOf(fileError(error, 'write', 'the output')));
      sleep(1);
    }
  }
}

export function flush(): void {
  const text = pending;
  pending = '';
  writeAll(STDOUT, text);
}

/** For text that is safe for where it is going. */
export function write(text: string): void {
  pending += text;
  if (pending.length >= BUFFER_SIZE) flush();
}

/** For lines that people read. */
export function print(text: string): void {
  write(`${printableLines(text)}\n`);
}

export function printMessage(text: string): void {
  try {
    writeAll(STDERR, `${printableLines(text)}\n`);
  } catch {
    // With standard error gone there is nowhere left to say anything.
  }
}

export function printWarning(warning: string): void {
  printMessage(`Warning: ${warning}`);
}
