// Plans a new table for a source: its dialect, code page and fields.
import { isAsciiText } from '../../base/ascii.ts';
import { UserError } from '../../base/user-error.ts';
import type { ValueType } from '../../base/value.ts';
import { excerpt } from '../../base/wording.ts';
import { codePageNamed } from '../../data/code-pages/code-page.ts';
import { recordLengthOf } from '../../data/header.ts';
import { isMemoDesign } from '../../data/structure/build-header.ts';
import { FAMILIES, familyOf, type TableFamily } from '../../data/structure/families.ts';
import type { FieldDesign } from '../../data/structure/field-design.ts';
import { headingAt, type Survey } from '../reading/survey.ts';
import { shapeOf, typeOfColumn, whyText, type FieldShape } from './column-type.ts';
import { fieldNames } from './field-names.ts';

/** What the user has chosen for a new table. Whatever is left out is worked out from the rows. */
export interface TableChoices {
  readonly family?: TableFamily | undefined;
  /** The table's code page. The survey must have measured the values in this same code page. */
  readonly codePage?: string | undefined;
  /** The user's corrections, by column. A width can only grow. */
  readonly columns?: ReadonlyMap<number, ColumnChoice> | undefined;
}

/** The user's corrections to one column. */
export interface ColumnChoice {
  readonly name?: string;
  readonly type?: ValueType;
  readonly length?: number;
  readonly isLeftOut?: boolean;
}

/** A field of the new table. */
export interface PlannedField extends FieldDesign {
  /** The index of the source's column that fills it. */
  readonly column: number;
}

/** The design of a new table, with notes that tell the user what was decided. */
export interface TablePlan {
  readonly family: TableFamily;
  readonly codePage: string;
  readonly fields: readonly PlannedField[];
  readonly notes: readonly string[];
}

/**
 * Gives the indexes of the columns to import. One with neither a heading nor a value is only a separator at the end of
 * each line.
 */
export function usedColumns({ source, columns }: Survey): number[] {
  return columns.flatMap(({ first }, index) => (first || source.headings[index] ? index : []));
}

/** A copy keeps a field's name in national letters, if the new table's code page has them and the name fits. */
function nationalName(
  { source }: Survey,
  column: number,
  { most }: TableFamily,
  codePage: string,
): string | undefined {
  const field = source.columns?.[column]?.expression.source?.field;
  if (!field || isAsciiText(field.label)) return undefined;
  const name = source.headings[column] === field.longName ? field.label : source.headings[column]!;
  return (codePageNamed(codePage).encode(name)?.length ?? Infinity) <= most.nameLength ? name : undefined;
}

function fieldsFor(
  all: Survey,
  family: TableFamily,
  isWestern: boolean,
  { columns: choices, codePage = isWestern ? 'cp1252' : 'utf-8' }: TableChoices,
): PlannedField[] {
  const used = usedColumns(all).filter((column) => !choices?.get(column)?.isLeftOut);
  const names = fieldNames(
    used.map((column) => choices?.get(column)?.name ?? all.source.headings[column]!),
    family.most.nameLength,
  );
  return used.map((column, index) => {
    const { characters, bytes } = all.columns[column]!;
    const { type = typeOfColumn(all, column), length = 0 } = choices?.get(column) ?? {};
    const shape = shapeOf(all, column, family, isWestern ? characters : bytes, type);
    const isNullable = Boolean(family.takesNull && all.source.columns?.[column]?.expression.readsNullable);
    return {
      name: nationalName(all, column, family, codePage) ?? names[index]!,
      type: shape.type,
      decimals: shape.decimals,
      length: Math.max(shape.length, 'CN'.includes(shape.type) ? length : 0),
      isNullable,
      isUntranslated: all.source.columns?.[column]?.expression.source?.field.isUntranslated,
      column,
    };
  });
}

/**
 * Gives the dialects to try, best first. A copy of a table keeps its dialect. Other sources get dBASE III, which every
 * program reads, unless the columns need more.
 */
function familiesFor(all: Survey, { family, columns }: TableChoices): TableFamily[] {
  const table = all.source.columns?.find(({ expression }) => expression.source)?.expression.source?.area
    .table;
  if (family) return [family];
  const hasTime = usedColumns(all).some(
    (column) => (columns?.get(column)?.type ?? typeOfColumn(all, column)) === 'T',
  );
  const usual = [FAMILIES.vfp, FAMILIES.dbase7];
  if (table)
    return [familyOf(table), ...usual].filter(
      ({ types }: TableFamily) => !hasTime || types.some(({ type }) => 'T@'.includes(type)),
    );
  return hasTime ? usual : [FAMILIES.dbase3, FAMILIES.foxpro, FAMILIES.clipper];
}

function notesOn(
  all: Survey,
  field: PlannedField,
  choice: ColumnChoice | undefined,
): (string | false | undefined)[] {
  const { source } = all;
  const [heading, type] = [headingAt(source, field.column), typeOfColumn(all, field.column)];
  const isText = field.type === 'C' || isMemoDesign(field);
  return [
    heading.toUpperCase() !== field.name.toUpperCase() &&
      `Column "${excerpt(heading)}" is named ${field.name}.`,
    isText &&
      !choice?.type &&
      (type === 'C'
        ? !source.columns && whyText(all, field.column)
        : `${field.name} is text, since no other field of this dialect holds its values in full.`),
    source.columns &&
      all.columns[field.column]!.hasNull &&
      !field.isNullable &&
      `NULL in ${field.name} is blank, since the field cannot hold it.`,
  ];
}

/**
 * Plans the table for a surveyed source. It throws `Undecided` for a column of numbers that can be read in two ways.
 */
export function planTable(all: Survey, choices: TableChoices): TablePlan {
  if (usedColumns(all).length === 0)
    throw new UserError(`${all.source.name} has no columns. Check that it is the right file.`);
  const fitsWestern = (column: number): boolean => {
    const { isLeftOut, type = typeOfColumn(all, column) } = choices.columns?.get(column) ?? {};
    return isLeftOut === true || type !== 'C' || all.columns[column]!.fitsWestern;
  };
  const isWestern = choices.codePage === undefined && usedColumns(all).every(fitsWestern);
  const plans = familiesFor(all, choices).map((family) => ({
    family,
    fields: fieldsFor(all, family, isWestern, choices),
  }));
  const { family, fields } =
    plans.find(
      ({ family: { most }, fields: own }) =>
        own.length <= most.fields && recordLengthOf(own) <= most.recordLength,
    ) ?? plans.at(-1)!;
  return {
    family,
    fields,
    codePage: choices.codePage ?? (isWestern ? 'cp1252' : 'utf-8'),
    notes: fields
      .flatMap((field) => notesOn(all, field, choices.columns?.get(field.column)))
      .filter((note) => typeof note === 'string'),
  };
}

/** Describes a field's type and size for the user, as in "N 9.2". */
export function shapeText({ type, length, decimals }: FieldShape): string {
  return 'CNFVQ'.includes(type) ? `${type} ${length}${decimals > 0 ? `.${decimals}` : ''}` : type;
}
