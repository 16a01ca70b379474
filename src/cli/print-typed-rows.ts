import type { Heading } from '../engine/rows/columns.ts';
import { jsonText } from '../exchange/text-formats.ts';
import { shownText, type TypedCell } from '../folder/typed-cell.ts';
import type { Settings } from '../workspace/settings.ts';
import { write } from './output.ts';
import { rowPrinter, type FormatOptions } from './print-rows.ts';

/** Takes rows whose cells each carry their own type. A missing cell is NULL. Call `end` after the last row. */
export interface TypedRowPrinter {
  row(cells: readonly (TypedCell | undefined)[]): void;
  end(): void;
}

function jsonValue(value: TypedCell | undefined): string {
  if (!value || value.cell === null) return 'null';
  return value.heading.type === 'N' || value.heading.type === 'L' ? value.cell : jsonText(value.cell);
}

function jsonPrinter(headings: readonly Heading[], isArray: boolean): TypedRowPrinter {
  let count = 0;
  return {
    row(cells) {
      const object = `{${headings.map(({ name }, index) => `${jsonText(name)}:${jsonValue(cells[index])}`).join(',')}}`;
      write(isArray ? (count++ === 0 ? '[\n' : ',\n') + object : `${object}\n`);
    },
    end: () => write(!isArray ? '' : count === 0 ? '[]\n' : '\n]\n'),
  };
}

/**
 * Gives a printer for rows in which one column holds values of many fields. Each value is written as `list` would write
 * it, so in JSON a number is a number. For people, no rows print nothing, not even the headings.
 */
export function typedRowPrinter(
  headings: readonly Heading[],
  options: FormatOptions,
  settings: Settings,
): TypedRowPrinter {
  const { format } = options;
  if (format === 'json' || format === 'jsonl') return jsonPrinter(headings, format === 'json');
  const printer = rowPrinter(headings, options, settings);
  const isForPeople = format === 'table';
  let isEmpty = true;
  return {
    row(cells) {
      isEmpty = false;
      printer.row(
        cells.map((value) => (value && isForPeople ? shownText(value, settings) : (value?.cell ?? null))),
      );
    },
    end() {
      if (!(isEmpty && isForPeople)) printer.end();
    },
  };
}
