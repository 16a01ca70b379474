import { Option, type Command } from 'commander';
import { shownCell, type Cell, type Column, type Heading } from '../engine/rows/columns.ts';
import { Selection } from '../engine/rows/selection.ts';
import { withByteColumns } from '../exchange/export/byte-columns.ts';
import { eachCells } from '../exchange/export/export-format.ts';
import { TEXT_FORMATS, type RowWriter } from '../exchange/text-formats.ts';
import { clipped, printable, printableLines, widthOf } from '../widgets/text-width.ts';
import type { Settings } from '../workspace/settings.ts';
import { isTerminal, printWarning, STDOUT, write } from './output.ts';
import { runJob, type Work } from './progress/progress-meter.ts';

/** The values of the flags that `withFormatOptions` adds. */
export interface FormatOptions {
  readonly format: string;
  readonly raw?: boolean;
}

/** The columns are fitted to this many rows. Later rows widen them if they must. */
const MEASURED_ROWS = 1000;
const WIDEST_TEXT = 255;
const COLUMN_GAP = 2;
const BLANKS: string[] = [];

const blanks = (count: number): string => (BLANKS[count] ??= ' '.repeat(count));

/** Adds the flags --format and --raw to a command. */
export function withFormatOptions(command: Command): Command {
  return command
    .addOption(
      new Option('--format <format>', 'how to print the rows')
        .choices(['table', ...Object.keys(TEXT_FORMATS)])
        .default('table'),
    )
    .option('--raw', 'in CSV and TSV, leave alone text that a spreadsheet would run as a formula');
}

/** Prints rows. Only the format for people has `totals`, which prints a last row of the cells that are defined. */
export interface RowPrinter extends RowWriter {
  readonly totals?: (cells: readonly (Cell | undefined)[]) => void;
}

/** Gives a writer of aligned columns, for people to read. */
function tableWriter(headings: readonly Heading[], settings: Settings): RowPrinter {
  const widths = headings.map(() => 0);
  let held: string[][] | undefined = [];
  const areNumbers = headings.map(({ type }) => type === 'N');
  /** Widens a column to hold a text, and gives the text as it stands in its line. */
  const padded = (text: string, index: number): string => {
    const width = widthOf(text);
    if (width > widths[index]!) widths[index] = width;
    const gap = index > 0 ? COLUMN_GAP : 0;
    const padding = widths[index]! - width;
    return areNumbers[index] ? blanks(gap + padding) + text : blanks(gap) + text + blanks(padding);
  };
  const lineOf = (texts: readonly string[]): string => `${texts.map(padded).join('').trimEnd()}\n`;
  const release = (): void => {
    for (const texts of held ?? []) write(lineOf(texts));
    held = undefined;
  };
  const add = (texts: string[]): void => {
    const line = lineOf(texts);
    if (!held) write(line);
    else if (held.push(texts) > MEASURED_ROWS) release();
  };
  if (settings.headings) add(headings.map(({ name }) => printable(name)));
  const textOf = (cell: Cell, index: number): string =>
    clipped(shownCell(cell, headings[index]!, settings), WIDEST_TEXT);
  return {
    row(cells) {
      if (held) return add(cells.map(textOf));
      let line = '';
      for (let index = 0; index < cells.length; index++) line += padded(textOf(cells[index]!, index), index);
      write(`${line.trimEnd()}\n`);
    },
    totals(cells) {
      if (cells.some((cell) => cell !== undefined))
        add(cells.map((cell, index) => (index === 0 ? 'Total' : textOf(cell ?? null, index))));
    },
    end: release,
  };
}

/** Gives a writer that prints rows on standard output, in the format that the flags ask for. */
export function rowPrinter(
  headings: readonly Heading[],
  { format, raw = false }: FormatOptions,
  settings: Settings,
): RowPrinter {
  const clean = isTerminal(STDOUT) ? printableLines : String;
  return (
    TEXT_FORMATS[format]?.({
      headings,
      write,
      warn: printWarning,
      isRaw: raw,
      hasHeadings: settings.headings,
      clean,
    }) ?? tableWriter(headings, settings)
  );
}

/** Prints the rows of a selection in the format that the options ask for. */
export async function printRows(
  work: Work,
  selection: Selection,
  asked: readonly Column[],
  options: FormatOptions,
  settings: Settings,
): Promise<void> {
  const columns =
    options.format === 'table' ? asked : await runJob(work, withByteColumns(asked, printWarning));
  const printer = rowPrinter(columns, options, settings);
  await runJob(
    work,
    eachCells({ selection, columns }, (cells) => printer.row(cells)),
  );
  printer.end();
}
