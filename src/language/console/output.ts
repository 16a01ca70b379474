// The text of ?, LIST and @ SAY goes to the screen, an alternate file and the printer.
import { sendToPrinter, whyNoPrinter } from '../../reports/output/send-pages.ts';
import type { Workspace } from '../../workspace/workspace.ts';
import type { TextSink } from '../files/text-sink.ts';
import { awaited, type Steps } from '../steps.ts';
import type { Switches } from '../switches.ts';
import { Desktop } from './desktop.ts';
import { LinePrinter } from './line-printer.ts';
import { SavedScreen } from './saved-screen.ts';
import type { Screen } from './screen.ts';
import type { Stage } from './stage.ts';

/** Sends a program's output to each destination that its SET commands have turned on. */
export class Output {
  readonly desktop = new Desktop();
  readonly printer = new LinePrinter(
    (text) => (this.printFile ? this.printFile.write(text) : this.spool.push(text)),
    '\f',
  );
  alternate: TextSink | undefined;
  printFile: TextSink | undefined;
  /** Takes all the output of one command that has TO PRINTER or TO FILE. */
  diverted: Pick<TextSink, 'write'> | undefined;
  /** True under SET DEVICE TO PRINTER or TO FILE. */
  saysToPrinter = false;
  /** The picture that SAVE SCREEN kept when it was given no variable. */
  savedScreen: SavedScreen | undefined;
  private spool: string[] = [];
  /** Writes the text to the stage line by line, which is all that is seen where there is no screen. */
  private readonly stream: LinePrinter;

  constructor(
    private readonly workspace: Workspace,
    private readonly stage: Stage,
    private readonly switches: Switches,
  ) {
    this.stream = new LinePrinter((text) => stage.print(text), '');
  }

  /** The active window, or else the whole screen. */
  get screen(): Screen {
    return this.desktop.current;
  }

  /** The column in which the next character of ? will stand. */
  get column(): number {
    return this.switches.get('CONSOLE') ? this.stream.column : this.printer.column;
  }

  print(text: string): void {
    const { switches, diverted } = this;
    if (diverted) return diverted.write(text);
    const isShown = switches.get('CONSOLE');
    if (isShown) this.screen.print(text);
    if (isShown) this.stream.print(text);
    if (switches.get('ALTERNATE')) this.alternate?.write(text);
    // With no printer, what is printed is shown instead, and once is enough.
    if (switches.get('PRINTER') && (this.hasPrinter || !isShown)) this.printer.print(text);
  }

  /** Sends control codes to the printer. They are dropped if there is no printer. */
  printCodes(text: string): void {
    if (this.hasPrinter) this.printer.print(text);
  }

  printLine(text: string): void {
    this.print(`\n${text}`);
  }

  sayAt(row: number, column: number, text: string, color?: string): void {
    if (this.saysToPrinter) return this.printer.sayAt(row, column, text);
    this.screen.sayAt(row, column, text, color);
    if (!this.stage.draw(this.desktop) && text.trim() !== '') this.stream.sayAt(row, column, text);
  }

  /** Gives the screen for a command to draw on, and tells the stage that it must be shown. */
  drawn(): Screen {
    this.stage.draw(this.desktop);
    return this.screen;
  }

  setAlternate(sink: TextSink | undefined): void {
    const old = this.alternate;
    this.alternate = sink;
    old?.close();
  }

  flush(): void {
    this.alternate?.flush();
    this.printFile?.flush();
  }

  /** Closes the print file, or sends the spooled text to the printer. */
  *endPrinting(): Steps {
    const { printFile, workspace } = this;
    const text = this.spool.join('');
    [this.printFile, this.spool, this.printer.row, this.printer.column] = [undefined, [], 0, 0];
    printFile?.close();
    if (text.trim() === '') return;
    yield* awaited(() =>
      whyNoPrinter(workspace)
        ? this.stage.printOut(text)
        : sendToPrinter(workspace, [Buffer.from(`${text}\n`)]),
    );
  }

  private get hasPrinter(): boolean {
    return this.printFile !== undefined || !whyNoPrinter(this.workspace);
  }
}
