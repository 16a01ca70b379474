// dBASE IV and FoxPro 2 count the lines that ? prints, and keep the state of the page in variables such as _PAGENO.
import type { Output } from '../console/output.ts';
import type { Steps } from '../steps.ts';
import { datumOf, numberDatum } from '../values/datum.ts';
import type { Memory } from './memory.ts';

const VARIABLES = {
  _PAGENO: 1, _PLINENO: 0, _PCOLNO: 0, _PLENGTH: 66, _PSPACING: 1, _PLOFFSET: 0, _PCOPIES: 1, _PBPAGE: 1, _PEPAGE: 32767,
  _PEJECT: 'BEFORE', _PADVANCE: 'FORMFEED', _PSCODE: '', _PECODE: '', _PPITCH: 'DEFAULT', _PDRIVER: '', _PFORM: '',
  _PQUALITY: false, _PWAIT: false, _WRAP: false, _BOX: true, _ALIGNMENT: 'LEFT', _INDENT: 0, _LMARGIN: 0, _RMARGIN: 80, _TABS: '',
} as const; // prettier-ignore

type VariableName = keyof typeof VARIABLES;

/** A box of DEFINE BOX, which is drawn around the text of the next lines. */
export interface PrintedBox {
  readonly left: number;
  readonly right: number;
  readonly height: number;
  /** The characters of its border, clockwise from the top left corner. */
  readonly edges: string;
  /** The line of the box that is being printed. It is negative until the box starts. */
  line: number;
}

/** The further lines of a value that the V function wraps in a column. */
interface Overflow {
  readonly column: number;
  readonly lines: string[];
}

/** Keeps the place on the printed page, and runs the command of ON PAGE when its line is reached. */
export class PrintedPage {
  /** False until the program has the page's variables. Lines are not counted before then. */
  isCounted = false;
  handler: { readonly line: number; readonly run: () => Steps } | undefined;
  /** The running PRINTJOB, with the index of its first line and the copies that are still to come. */
  job: { readonly start: number; readonly pageNumber: number; copiesLeft: number } | undefined;
  boxes: PrintedBox[] = [];
  overflows: Overflow[] = [];
  private isInHandler = false;
  private isHandled = false;

  constructor(
    private readonly memory: Memory,
    private readonly output: Output,
  ) {}

  /** Makes the page's variables, and leaves alone any that the program has made itself. */
  start(): void {
    if (this.isCounted) return;
    this.isCounted = true;
    for (const [name, value] of Object.entries(VARIABLES))
      if (this.memory.valueOf(name) === undefined) this.memory.provide(name, datumOf(value));
  }

  /** Gives the value of one of the page's variables. */
  value(name: VariableName): unknown {
    return this.memory.valueOf(name)?.value ?? VARIABLES[name];
  }

  number(name: VariableName): number {
    return Math.trunc(Number(this.value(name))) || 0;
  }

  setNumber(name: VariableName, value: number): void {
    this.memory.makePublic(this.memory.slot(name)).value = numberDatum(value, 0);
  }

  /** Gives the blanks up to a column, with the parts of any box that lie among them. */
  blanksTo(end: number): string {
    let text = '';
    for (let column = this.output.column; column < end; column++) text += this.boxCharacter(column);
    return text;
  }

  /** Prints the further lines of the values that were wrapped in their columns. */
  finishColumns(): void {
    while (this.overflows.some(({ lines }) => lines.length > 0)) {
      this.newLine();
      for (const { column, lines } of this.overflows)
        if (lines.length > 0) this.output.print(this.blanksTo(column) + lines.shift()!);
    }
    this.overflows = [];
  }

  /** Ends the line, as ? does before it prints. */
  *feed(): Steps {
    this.finishColumns();
    for (let left = Math.max(1, Math.min(3, this.number('_PSPACING'))); left > 0; left--) this.newLine();
    if (this.isHandlerDue) yield* this.runHandler();
  }

  /** Runs EJECT PAGE. If the line of ON PAGE is still to come, the page ends by way of its command. */
  *ejectPage(): Steps {
    const { handler } = this;
    this.finishColumns();
    if (!handler || this.isInHandler || this.isHandled) return this.eject();
    for (
      let left = Math.min(handler.line, this.number('_PLENGTH') - 1) - this.number('_PLINENO');
      left > 0;
      left--
    )
      this.newLine();
    const page = this.number('_PAGENO');
    yield* this.runHandler();
    if (this.number('_PAGENO') === page && this.isHandled) this.eject();
  }

  /** Starts a new page wherever the output goes. */
  eject(): void {
    const { output } = this;
    if (output.column > 0) output.print('\n');
    output.formFeed();
    this.turn();
  }

  /** Notes that a new page has begun. */
  turn(): void {
    this.setNumber('_PLINENO', 0);
    this.setNumber('_PAGENO', this.number('_PAGENO') + 1);
    this.isHandled = false;
  }

  private get isHandlerDue(): boolean {
    const { handler } = this;
    if (handler && this.number('_PLINENO') < handler.line) this.isHandled = false;
    return (
      handler !== undefined && !this.isInHandler && !this.isHandled && this.number('_PLINENO') >= handler.line
    );
  }

  private *runHandler(): Steps {
    this.isInHandler = this.isHandled = true;
    try {
      yield* this.handler!.run();
    } finally {
      this.isInHandler = false;
    }
  }

  private newLine(): void {
    const end = Math.max(0, ...this.boxes.map(({ right, line }) => (line >= 0 ? right + 1 : 0)));
    this.output.print(`${this.blanksTo(end)}\n`);
    this.boxes = this.boxes.filter((box) => ++box.line < box.height);
    const line = this.number('_PLINENO') + 1;
    if (line < this.number('_PLENGTH') || this.isInHandler) this.setNumber('_PLINENO', line);
    else this.turn();
  }

  private boxCharacter(column: number): string {
    const box = this.boxes.findLast(
      ({ left, right, line }) => line >= 0 && column >= left && column <= right,
    );
    if (!box || this.value('_BOX') === false) return ' ';
    const { left, right, line, height, edges } = box;
    const across = column === left ? 0 : column === right ? 2 : 1;
    const places = line === 0 ? [0, 1, 2] : line === height - 1 ? [6, 5, 4] : [7, -1, 3];
    return edges[places[across]!] ?? ' ';
  }
}
