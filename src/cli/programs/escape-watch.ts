import { readFileSync } from 'node:fs';
import { isTerminal, STDIN, STDOUT } from '../output.ts';

const [ESCAPE, CONTROL_C] = ['\x1b', '\x03'];

/** Tells whether this process is in the foreground. One that may be in the background must leave the terminal alone. */
function isInForeground(): boolean {
  try {
    const [, , group, , , foreground] = readFileSync('/proc/self/stat', 'latin1')
      .replace(/^.*\) /s, '')
      .split(' ');
    return group === foreground;
  } catch {
    return false;
  }
}

/** Listens for Esc and Ctrl+C while a program that only prints is busy. Other keys are kept for its next question. */
export class EscapeWatch {
  heard: 'Esc' | 'Ctrl+C' | undefined;
  private isOn = false;
  private readonly others: Buffer[] = [];

  start(): void {
    if (this.isOn || !isTerminal(STDIN) || !isTerminal(STDOUT) || !isInForeground()) return;
    this.isOn = true;
    process.stdin.setRawMode(true).on('data', this.hear).resume();
  }

  stop(): void {
    if (!this.isOn) return;
    this.isOn = false;
    process.stdin.off('data', this.hear).setRawMode(false).pause();
    if (this.others.length > 0) process.stdin.unshift(Buffer.concat(this.others.splice(0)));
  }

  private readonly hear = (bytes: Buffer): void => {
    if (bytes.includes(CONTROL_C)) this.heard = 'Ctrl+C';
    else if (bytes.toString() === ESCAPE) this.heard = 'Esc';
    else this.others.push(bytes);
  };
}
