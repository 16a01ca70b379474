// Writes rows as text for other programs.
import { unicodeEscape } from '../base/wording.ts';
import type { Cell, Heading } from '../engine/rows/columns.ts';
import { needsGuard } from './formula-guard.ts';

/** Takes rows one at a time. Call `end` after the last. */
export interface RowWriter {
  row(cells: readonly Cell[]): void;
  end(): void;
}

/** Tells a text format what the columns are, and where and how to write. */
export interface WriterOptions {
  readonly headings: readonly Heading[];
  readonly write: (text: string) => void;
  readonly warn: (warning: string) => void;
  /** If true, text is left as it is, even where a spreadsheet would run it as a formula. */
  readonly isRaw: boolean;
  readonly hasHeadings: boolean;
  /** Makes a piece of text safe for where it is going, such as a terminal. */
  readonly clean: (text: string) => string;
}

/** Starts the output in one format, and gives the writer of its rows. */
export type TextFormat = (options: WriterOptions) => RowWriter;

/** Writes the text cells of CSV and TSV, and counts those that it has to guard. */
export class DelimitedTexts {
  private guarded = 0;
  private readonly needsQuotes: RegExp;

  constructor(
    separator: string,
    private readonly options: Pick<WriterOptions, 'isRaw' | 'clean' | 'warn'>,
  ) {
    this.needsQuotes = new RegExp(`[${unicodeEscape(separator)}"\\r\\n]|^ `);
  }

  textOf(text: string): string {
    const isFormula = !this.options.isRaw && needsGuard(text);
    if (isFormula) this.guarded++;
    const safe = this.options.clean(isFormula ? `'${text}` : text);
    return this.needsQuotes.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
  }

  end(): void {
    if (this.guarded > 0)
      this.options.warn(
        `${this.guarded} of the values start like a spreadsheet formula, and were given a leading apostrophe. --raw leaves them as they are.`,
      );
  }
}

function delimited(separator: string): TextFormat {
  return (options) => {
    const { headings, write, hasHeadings } = options;
    const texts = new DelimitedTexts(separator, options);
    const isText = headings.map(({ type, isBinary }) => type === 'C' && !isBinary);
    if (hasHeadings) write(`${headings.map(({ name }) => texts.textOf(name)).join(separator)}\n`);
    return {
      row(cells) {
        const line = cells
          .map((cell, index) => (cell === null ? '' : isText[index] ? texts.textOf(cell) : cell))
          .join(separator);
        // Readers skip an empty line, which would lose the row.
        write(`${line === '' && cells.length === 1 ? '""' : line}\n`);
      },
      end: () => texts.end(),
    };
  };
}

/** Gives a value as JSON. It also escapes the characters that steer a terminal, which JSON.stringify lets through. */
export function jsonText(value: unknown, indent?: number): string {
  return JSON.stringify(value, undefined, indent).replace(
    /[\x7f-\x9f\u2028-\u202e\u2066-\u2069]/g,
    unicodeEscape,
  );
}

/**
 * Gives a function that writes a row as a JSON object. Numbers are written from their digits, so none is lost in a
 * double.
 */
function jsonObjects(headings: readonly Heading[]): (cells: readonly Cell[]) => string {
  const keys = headings.map(({ name }) => `${jsonText(name)}:`);
  const isBare = headings.map(({ type }) => type === 'N' || type === 'L');
  return (cells) =>
    `{${cells.map((cell, index) => keys[index]! + (cell === null || isBare[index] ? String(cell) : jsonText(cell))).join(',')}}`;
}

const jsonLines: TextFormat = ({ headings, write }) => {
  const objectOf = jsonObjects(headings);
  return { row: (cells) => write(`${objectOf(cells)}\n`), end: () => undefined };
};

const json: TextFormat = ({ headings, write }) => {
  const objectOf = jsonObjects(headings);
  let count = 0;
  return {
    row: (cells) => write((count++ === 0 ? '[\n' : ',\n') + objectOf(cells)),
    end: () => write(count === 0 ? '[]\n' : '\n]\n'),
  };
};

/** The text formats, by the names that --format takes. */
export const TEXT_FORMATS: Readonly<Record<string, TextFormat>> = {
  csv: delimited(','),
  tsv: delimited('\t'),
  json,
  jsonl: jsonLines,
};
