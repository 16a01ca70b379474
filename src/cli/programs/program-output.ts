import { printable } from '../../widgets/text-width.ts';
import { flush, write } from '../output.ts';

/** Writes a program's output to standard output. ? puts a line end before each line, where other tools put it after. */
export class ProgramOutput {
  private isStarted = false;
  private isLineOpen = false;

  readonly print = (text: string): void => {
    const shown = this.isStarted ? text : text.replace(/^\n/, '');
    this.isStarted ||= text !== '';
    if (shown === '') return;
    this.isLineOpen = !shown.endsWith('\n');
    write(shown.replaceAll('\x07', '').replace(/[^\n\f\t]+/g, (part) => printable(part.replace(/\r$/, ''))));
  };

  end(): void {
    if (this.isLineOpen) write('\n');
    this.isLineOpen = false;
    flush();
  }
}
