// Reads and writes the standard streams. Writing blocks, so a slow reader cannot make rows pile up in memory.
import { fstatSync, readFileSync, writeSync } from 'node:fs';
import { isatty } from 'node:tty';
import { sleep } from '../base/job.ts';
import { errorCode, fileError, messageOf } from '../base/user-error.ts';
import { printableLines } from '../widgets/text-width.ts';

/** These are the descriptors of the standard streams. */
export const [STDIN, STDOUT, STDERR] = [0, 1, 2];
const BUFFER_SIZE = 64 * 1024;

/** Thrown when the reader of the output has gone, as `head` does when it has enough. */
export class ClosedPipe extends Error {}

/**
 * Thrown when the output cannot be written. It is not a UserError, so that a scan does not blame its current record.
 */
export class OutputFailure extends Error {}

let pending = '';

let outputListener: ((descriptor: number) => void) | undefined;

/** Tells whether a standard stream is a terminal. Node's module for terminals is slow to load, so a pipe or a file spares that. */
export function isTerminal(descriptor: number): boolean {
  return (process.platform === 'win32' || fstatSync(descriptor).isCharacterDevice()) && isatty(descriptor);
}

/** Sets the function that is called before any output, so that a progress line can be cleared first. */
export function beforeOutput(listener: typeof outputListener): void {
  outputListener = listener;
}

function writeAll(descriptor: number, text: string): void {
  if (text !== '') outputListener?.(descriptor);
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

/** Writes all that is buffered for standard output. */
export function flush(): void {
  const text = pending;
  pending = '';
  writeAll(STDOUT, text);
}

/** Buffers text for standard output as it is. The caller makes it safe for where it is going. */
export function write(text: string): void {
  pending += text;
  if (pending.length >= BUFFER_SIZE) flush();
}

/** Prints a line for people to read, with its control characters made harmless. */
export function print(text: string): void {
  write(`${printableLines(text)}\n`);
}

/** Prints a line on standard error at once. */
export function printMessage(text: string): void {
  try {
    writeAll(STDERR, `${printableLines(text)}\n`);
  } catch {
    // With standard error gone there is nowhere left to say anything.
  }
}

/** Prints a warning on standard error. */
export function printWarning(warning: string): void {
  printMessage(`Warning: ${warning}`);
}

/** Reads standard input to its end, as UTF-8. */
export function readStandardInput(): string {
  try {
    return readFileSync(STDIN, 'utf8');
  } catch (error) {
    throw fileError(error, 'read', 'standard input');
  }
}
