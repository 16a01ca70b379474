// The text of ?, LIST and @ SAY goes to the screen, an alternate file and the printer.
import type { CodePage } from '../../data/code-pages/code-page.ts';
import { hasPrinterCodes, withoutPrinterCodes } from '../../reports/output/printer-codes.ts';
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
  /** Takes all the output of one command that has TO PRINTER or TO FILE. */
  diverted: (Pick<TextSink, 'write'> & { readonly column?: () => number }) | undefined;
  /** True under SET DEVICE TO PRINTER or TO FILE. */
  saysToPrinter = false;
  /** The picture that SAVE SCREEN kept when it was given no variable. */
  savedScreen: SavedScreen | undefined;
  /** The column that all the printed text has reached, wherever it went. */
  private textColumn = 0;
  private redirection: TextSink | undefined;
  private readonly spool: string[] = [];
  /** Writes the text to the stage line by line, which is all that is seen where there is no screen. */
  private readonly stream: LinePrinter;

  constructor(
    private readonly workspace: Workspace,
    private readonly stage: Stage,
    private readonly switches: Switches,
    /** Gives the code page of a printer that the program steers with escape codes, or undefined to send UTF-8. */
    private readonly printerPage: () => CodePage | undefined,
  ) {
    this.stream = new LinePrinter((text) => stage.print(text), '');
  }

  /** This file takes what is printed, in place of the printer. */
  get printFile(): TextSink | undefined {
    return this.redirection;
  }

  set printFile(sink: TextSink | undefined) {
    this.printer.release();
    this.redirection = sink;
  }

  /** The active window, or else the whole screen. */
  get screen(): Screen {
    return this.desktop.current;
  }

  /** The column in which the next character of ? will stand. */
  get column(): number {
    if (this.diverted?.column) return this.diverted.column();
    const { switches, diverted } = this;
    if (!diverted && switches.get('CONSOLE')) return this.stream.column;
    return !diverted && (switches.get('PRINTER') || !switches.get('ALTERNATE'))
      ? this.printer.column
      : this.textColumn;
  }

  print(text: string): void {
    const { switches, diverted } = this;
    const lineEnd = Math.max(text.lastIndexOf('\n'), text.lastIndexOf('\f'));
    this.textColumn = (lineEnd < 0 ? this.textColumn : 0) + text.length - lineEnd - 1;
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

  /** Starts a new page in every destination that has pages. */
  formFeed(): void {
    const { switches, diverted } = this;
    if (diverted) return diverted.write('\f');
    if (switches.get('ALTERNATE')) this.alternate?.write('\f');
    if (switches.get('PRINTER')) this.printer.eject();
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
    this.printer.release();
    this.alternate?.flush();
    this.printFile?.flush();
  }

  /** Closes the print file, or sends the spooled text to the printer. */
  *endPrinting(): Steps {
    const { printFile } = this;
    [this.printFile, this.printer.row, this.printer.column] = [undefined, 0, 0];
    printFile?.close();
    yield* this.sendSpool();
  }

  /** Sends what has gathered, if the program has turned printing off. The printer keeps its place on the page. */
  *sendFinished(): Steps {
    const isPrinting = this.saysToPrinter || this.switches.get('PRINTER');
    if (!isPrinting) this.printer.release();
    // Codes alone wait for the text that they are meant for.
    if (!isPrinting && withoutPrinterCodes(this.spool.join('')).trim() !== '') yield* this.sendSpool();
  }

  private *sendSpool(): Steps {
    const { workspace } = this;
    const text = this.spool.splice(0).join('');
    if (text.trim() === '') return;
    const page = hasPrinterCodes(text) ? this.printerPage() : undefined;
    if (whyNoPrinter(workspace))
      return yield* awaited(() => this.stage.printOut(page ? withoutPrinterCodes(text) : text));
    // A printer that takes escape codes is driven directly, so it needs DOS's bytes and line ends.
    const bytes =
      page?.encode(text.replace(/\r?\n/g, '\r\n').replace(/(?<!\f)$/, '\r\n')) ?? Buffer.from(`${text}\n`);
    yield* awaited(() => sendToPrinter(workspace, [bytes]));
  }

  private get hasPrinter(): boolean {
    return this.printFile !== undefined || !whyNoPrinter(this.workspace);
  }
}
