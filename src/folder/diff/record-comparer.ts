// This file compares the values of two records, one from each table.
import { crc32 } from 'node:zlib';
import { decimalText, parseDecimal, tidied } from '../../base/decimal.ts';
import { excerpt } from '../../base/wording.ts';
import type { Field } from '../../data/field.ts';
import type { Table } from '../../data/table.ts';
import { outputName } from '../../engine/field-names.ts';
import { fieldColumn, type Cell, type Column } from '../../engine/rows/columns.ts';
import type { RowScope } from '../../engine/rows/row-scope.ts';
import { textCell, type TypedCell } from '../typed-cell.ts';
import type { ReportDifference } from './difference.ts';
import { definitionOf, type FieldPair } from './pair-fields.ts';

/** Names one of the two tables. */
export type Side = 'old' | 'new';

interface ComparedField extends Record<Side, Column> {
  readonly fields: FieldPair;
  /** True if the same bytes in both records mean the same value. */
  readonly isAlike: boolean;
}

const LONGEST_IN_SUMMARY = 60;

/** Two guesses may differ by chance, so the same bytes count as the same text unless both pages are stated. */
function readAlike({ encoding: a }: Table, { encoding: b }: Table): boolean {
  return a.source === 'guess' || b.source === 'guess' || a.nameSoFar() === b.nameSoFar();
}

function liesInRecord({ kind }: Field): boolean {
  return !kind.isMemo && !kind.mayPointAtMemo && !kind.isVarying;
}

/** Spells a number without the zeros at its end, so that a field that gained decimals keeps its values. */
function comparable(cell: Cell, { type }: Column): Cell {
  const number = type === 'N' && cell !== null ? parseDecimal(cell) : undefined;
  return number ? decimalText(tidied(number)) : cell;
}

/** Compares the records that two cursors stand on. */
export class RecordComparer {
  private readonly compared: readonly ComparedField[];
  /** If the tables have the same layout, these are the only fields that can differ in records of the same bytes. */
  private readonly beyondBytes: readonly ComparedField[] | undefined;
  private readonly columns: Record<Side, Column[]>;

  constructor(
    readonly rows: Record<Side, RowScope>,
    pairs: readonly FieldPair[],
  ) {
    const [old, fresh] = [rows.old.cursor.table, rows.new.cursor.table];
    const columnsOf = ({ current }: RowScope): Column[] =>
      current.table.fields.map((field) => fieldColumn(current, field));
    this.columns = { old: columnsOf(rows.old), new: columnsOf(rows.new) };
    const isStoredAlike = (pair: FieldPair): boolean =>
      pair.old.kind === pair.new.kind &&
      definitionOf(pair.old) === definitionOf(pair.new) &&
      readAlike(old, fresh);
    this.compared = pairs.map((fields) => ({
      fields,
      old: this.columns.old[old.fields.indexOf(fields.old)]!,
      new: this.columns.new[fresh.fields.indexOf(fields.new)]!,
      isAlike: isStoredAlike(fields) && liesInRecord(fields.new),
    }));
    const isSameLayout =
      old.header.recordLength === fresh.header.recordLength &&
      old.fields.map(definitionOf).join() === fresh.fields.map(definitionOf).join() &&
      pairs.every((pair) => pair.old.offset === pair.new.offset);
    this.beyondBytes = isSameLayout ? this.compared.filter(({ isAlike }) => !isAlike) : undefined;
  }

  /** Reports each field whose value differs. `keyOf` gives the key of the new record. */
  compare(keyOf: () => TypedCell, report: ReportDifference): void {
    const [old, fresh] = [this.rows.old.cursor, this.rows.new.cursor];
    const { recordLength } = old.table.header;
    const hasSameBytes =
      this.beyondBytes !== undefined &&
      old.bytes.compare(fresh.bytes, fresh.at, fresh.at + recordLength, old.at, old.at + recordLength) === 0;
    for (const field of hasSameBytes ? this.beyondBytes : this.compared) {
      if (field.isAlike && this.hasSameBytes(field.fields)) continue;
      const [before, after] = [field.old.cell(), field.new.cell()];
      if (before === after || comparable(before, field.old) === comparable(after, field.new)) continue;
      report({
        change: 'changed',
        key: keyOf(),
        field: outputName(fresh.table, field.fields.new),
        old: { cell: before, heading: field.old },
        new: { cell: after, heading: field.new },
        recno: fresh.recno,
      });
    }
  }

  /** Gives a number that is the same for records whose shared fields hold the same values. */
  checksumOf(side: Side): number {
    return crc32(JSON.stringify(this.compared.map((field) => comparable(field[side].cell(), field[side]))));
  }

  /** Gives the filled fields of a record as one line of text, with long values cut short. */
  summaryOf(side: Side): TypedCell {
    const parts = this.columns[side].flatMap(({ name, cell, isBinary }) => {
      const value = isBinary ? null : cell();
      return value ? `${name}=${excerpt(value, LONGEST_IN_SUMMARY)}` : [];
    });
    return textCell(parts.join('; '));
  }

  private hasSameBytes(pair: FieldPair): boolean {
    const [old, fresh] = [this.rows.old.cursor, this.rows.new.cursor];
    if (pair.old.isNull?.(old) !== pair.new.isNull?.(fresh)) return false;
    const [from, to] = [old.at + pair.old.offset, fresh.at + pair.new.offset];
    for (let index = 0; index < pair.old.length; index++)
      if (old.bytes[from + index] !== fresh.bytes[to + index]) return false;
    return true;
  }
}
