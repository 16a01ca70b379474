// Reads CSV and TSV files, whichever separator they really have.
import { basename } from 'node:path';
import { CsvError, parse } from 'csv-parse/sync';
import type { Job } from '../../base/job.ts';
import { KernelMemory } from '../../base/kernels/kernel-memory.ts';
import { attempt, UserError } from '../../base/user-error.ts';
import type { Table } from '../../data/table.ts';
import { withoutGuard } from '../formula-guard.ts';
import { gridSource, mostCommon, sampleOf, type Grid, type Headings } from './grid.ts';
import { RowSplitter } from './row-splitter.ts';
import {
  faultAt,
  LINE_LIMIT,
  lineEndsIn,
  lineTooLong,
  type ReadingChoices,
  type Row,
  type RowRun,
  type Source,
  type SourceFile,
} from './source.ts';
import { encodingOf, textPieces } from './text-pieces.ts';

interface Layout {
  readonly encoding: string;
  readonly separator: string;
  /** True if a blank follows each separator, as when people type a list. */
  readonly isSpaced?: boolean;
}

/** The separators that are detected. The one that is least likely to stand in text comes first, and wins a tie. */
const SEPARATORS = ['\t', ';', '|', ','];
/** Excel takes this first line for the name of the separator. */
const HINT = /^"?sep=(.)"?[\r\n]/i;

/** Gives the whole records at the start of the text, and what is left over if it ends inside quotes. */
function recordsIn(text: string, { separator, isSpaced }: Layout): [records: string[][], rest: string] {
  const options = {
    delimiter: separator,
    record_delimiter: ['\r\n', '\n', '\r'],
    relax_quotes: true,
    relax_column_count: true,
    ltrim: isSpaced,
  };
  const bytes = Buffer.from(text);
  const records: string[][] = [];
  let used = 0;
  try {
    // An odd number of quotes means that the text ends inside some. Only then is the much slower parse below needed.
    if (text.split('"').length % 2 === 1) return [parse(bytes, options), ''];
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
  }
  try {
    parse(bytes, {
      ...options,
      on_record: (record: string[], { bytes: end }) => void ((used = end), records.push(record)),
    });
    return [records, ''];
  } catch (error) {
    if (error instanceof CsvError) return [records, bytes.toString('utf8', used)];
    throw error;
  }
}

/** Gives the offset after a text's last line end. A carriage return at the very end may be half of one, and does not count. */
function endOfLines(text: string): number {
  const end = text.lastIndexOf('\n') + 1;
  return end + text.slice(end, -1).lastIndexOf('\r') + 1;
}

/** Gives a file's rows. Once past the `header` and the first piece, it has a kernel cut them if it can. */
function* rowsOf(file: SourceFile, layout: Layout, header?: Headings): Generator<Row | RowRun | number> {
  const suitsKernel = header && !layout.isSpaced && /^[\t -!#-~]$/.test(layout.separator);
  let memory: KernelMemory | undefined;
  let splitter: RowSplitter | undefined;
  const splitterAt = (line: number): RowSplitter | undefined => {
    if (splitter || !suitsKernel || line <= header.place + 1) return splitter;
    memory = KernelMemory.take();
    return (splitter = memory && new RowSplitter(memory, layout.separator, header.headings));
  };
  try {
    yield* rowsBy(splitterAt, file, layout);
  } finally {
    memory?.release();
  }
}

function* rowsBy(
  splitterAt: (line: number) => RowSplitter | undefined,
  file: SourceFile,
  layout: Layout,
): Generator<Row | RowRun | number> {
  const name = basename(file.path);
  let [pending, line, tryAt] = ['', 1, 0];
  for (const { text, progress, isLast } of textPieces(file, layout.encoding)) {
    pending += text;
    if (pending.length < tryAt && !isLast) continue;
    const end = isLast ? pending.length : endOfLines(pending);
    const splitter = splitterAt(line);
    let lines = pending.slice(0, end);
    if (splitter) [lines, line] = yield* splitter.split(lines, line);
    const hasQuotes = lines.includes('"');
    const [records, rest] = lines === '' ? [[], ''] : recordsIn(lines, layout);
    for (const cells of records) {
      yield { place: line, cells };
      line += 1 + (hasQuotes ? lineEndsIn(cells.join(' ')) : 0);
    }
    pending = rest + pending.slice(end);
    if (pending.length > LINE_LIMIT) throw lineTooLong(name, line);
    // A long row is not parsed anew for every piece of it.
    tryAt = Math.min(2 * pending.length, LINE_LIMIT);
    yield progress;
  }
  if (pending !== '')
    throw faultAt(
      { name, unit: 'line' },
      line,
      'A quote is never closed. The file may have been cut short; save it again.',
    );
}

/** Gives the first rows as each of `SEPARATORS` cuts them, or no rows for one under which they cannot be read. */
function samplesOf(file: SourceFile, encoding: string, from: number | undefined): Row[][] {
  return SEPARATORS.map((separator) => {
    const rows = attempt(() => sampleOf(() => rowsOf(file, { encoding, separator }), from));
    return rows instanceof UserError ? [] : rows;
  });
}

/** If the line that the user gave as the headings has one value, this finds a separator that cuts no line. */
function separatorOfOneColumn(file: SourceFile, encoding: string, header: number): string | undefined {
  // A separator at the end of a record divides nothing.
  const valuesIn = ({ cells, place }: Row): number =>
    place === header ? cells.length : Math.max(1, cells.findLastIndex((cell) => cell?.trim()) + 1);
  const samples = samplesOf(file, encoding, header).map((rows) => rows.map(valuesIn));
  if (samples.some(([headings]) => headings !== 1) || samples.flat().every((count) => count === 1))
    return undefined;
  return SEPARATORS.find((_, index) => samples[index]!.every((count) => count === 1));
}

/** Finds the separator that cuts the most rows into the same number of cells. */
function findSeparator(file: SourceFile, encoding: string, from: number | undefined): string {
  const scores = samplesOf(file, encoding, from).map((rows) => {
    const counts = rows.filter(({ cells }) => cells.join('').trim() !== '').map(({ cells }) => cells.length);
    const { count } = mostCommon(counts.filter((cells) => cells > 1));
    // In a file of one column, a few values may hold anything.
    return counts[0] === 1 && count < counts.length / 3 ? 0 : count;
  });
  return Math.max(...scores) === 0 ? ',' : SEPARATORS[scores.indexOf(Math.max(...scores))]!;
}

/** Takes off what was put on for a spreadsheet's sake: our guard against formulas, and ="007" for zeros. */
function* unwrapped(rows: ReturnType<Grid>, notes: Set<string>): Generator<Row | RowRun | number> {
  const unwrap = (cell: Row['cells'][number]): typeof cell => {
    const plain = cell && (/^="([^"]*)"$/.exec(cell)?.[1] ?? withoutGuard(cell));
    if (plain !== cell)
      notes.add('Marks that keep a spreadsheet from working out a value were taken off. --raw keeps them.');
    return plain;
  };
  for (const row of rows) {
    const isMarked =
      typeof row !== 'number' &&
      'cells' in row &&
      row.cells.some((cell) => cell?.[0] === "'" || cell?.[0] === '=');
    yield isMarked ? { ...row, cells: row.cells.map(unwrap) } : row;
  }
}

/** Opens a CSV or TSV file, and detects its encoding, separator and headings unless they were chosen. */
export function* openDelimited(file: SourceFile, choices: ReadingChoices, target?: Table): Job<Source> {
  const notes = new Set<string>();
  const encoding = yield* encodingOf(file, choices.encoding, notes);
  const [first] = textPieces(file, encoding);
  const hint = HINT.exec(first!.text)?.[1];
  const separator =
    choices.separator ??
    hint ??
    (choices.header ? separatorOfOneColumn(file, encoding, choices.header) : undefined) ??
    findSeparator(file, encoding, choices.header);
  const wide = sampleOf(() => rowsOf(file, { encoding, separator })).find(
    ({ cells }) => cells.length > 1 && !HINT.test(`${cells.join(separator)}\n`),
  );
  const isSpaced = wide?.cells.slice(1).every((cell) => cell?.startsWith(' ')) ?? false;
  const grid: Grid = function* (header) {
    const rows = rowsOf(file, { encoding, separator, isSpaced }, header);
    if (hint) rows.next();
    yield* choices.raw ? rows : unwrapped(rows, notes);
  };
  return gridSource(
    grid,
    {
      name: basename(file.path),
      unit: 'line',
      notes,
      reading: { ...choices, encoding, separator },
    },
    { target, isSpaced: isSpaced && separator === ',' },
  );
}
