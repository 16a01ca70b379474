// Chooses the type and size of the field that a column's values need.
import { UserError } from '../../base/user-error.ts';
import type { ValueType } from '../../base/value.ts';
import { excerpt, grouped } from '../../base/wording.ts';
import { WIDEST_USUAL_NUMBER } from '../../data/field-types/digits.ts';
import { familyOf, type TableFamily, type TypeOffer } from '../../data/structure/families.ts';
import { designOfField, offerOf, type FieldDesign } from '../../data/structure/field-design.ts';
import { storedFieldOf } from '../../engine/rows/columns.ts';
import { ambiguityText, dateAmbiguity, numberAmbiguity, typeFlag } from '../reading/ambiguities.ts';
import type { Reading } from '../reading/column-survey.ts';
import { areLogicals } from '../reading/logicals.ts';
import { headingAt, numberReading, type Survey } from '../reading/survey.ts';

/** The type, length and decimals of a field. */
export type FieldShape = Pick<FieldDesign, 'type' | 'length' | 'decimals'>;

/** The longest text field that is made. Clipper's can be longer, but few other programs read those. */
const LONGEST_TEXT = 254;
/** The greatest length that a field's length byte can state. */
const LONGEST_NUMBER = 255;
const CENTS = 2;
const LEAST_FITS_TO_TELL = 2;

/** Gives the type that all the values can be read as, even if they may be codes. */
function possibleType({ source, columns }: Survey, index: number): ValueType {
  const own = columns[index]!;
  const stands = (readings: readonly Reading<string>[], given: string | undefined): boolean =>
    readings.some(({ style, misfit, fitted }) => !misfit && fitted > 0 && style === (given ?? style));
  if (source.columns) return source.columns[index]!.type;
  if (!own.first) return 'C';
  if (own.logicals && areLogicals([...own.logicals])) return 'L';
  // Amounts are often stored as text by accident. Whole numbers that are may well be meant as codes.
  const isAmount = own.numbers.some(({ misfit, decimals }) => !misfit && decimals >= CENTS);
  // A long code is left to the check for ambiguous columns, which also tells the user about it.
  const mustBeText =
    (own.hasCode && !own.longCode) ||
    own.currencies.size > 1 ||
    (own.statesText && !own.statesNumber && !isAmount);
  if (stands(own.numbers, source.reading.decimal)) return mustBeText ? 'C' : 'N';
  if (!stands(own.dates, source.reading.dates)) return 'C';
  return own.hasTime ? 'T' : 'D';
}

/** If a column stays text although it could be numbers or dates, says why, and how to choose otherwise. */
export function noteOnAmbiguity(all: Survey, index: number): string | undefined {
  const { source, columns } = all;
  const type = source.columns ? 'C' : possibleType(all, index);
  if (type !== 'N' && type !== 'D') return undefined;
  const ambiguity = (type === 'N' ? numberAmbiguity : dateAmbiguity)(source, index, columns[index]!);
  const word = type === 'N' ? 'number' : 'date';
  return (
    ambiguity &&
    `${excerpt(headingAt(source, index))} is text, because ${ambiguityText(source, ambiguity)}. If it is a ${word}, give ${typeFlag(source, index, word)}.`
  );
}

/** Gives the type that a column gets unless the user chooses another. An ambiguous column stays text. */
export function typeOfColumn(all: Survey, index: number): ValueType {
  return noteOnAmbiguity(all, index) ? 'C' : possibleType(all, index);
}

/** If a column is mostly numbers or dates but stays text, gives a note that names the value which makes it so. */
export function whyText(all: Survey, index: number): string | undefined {
  const { source, columns } = all;
  const note = noteOnAmbiguity(all, index);
  if (note) return note;
  const { numbers, dates, hasCode, statesText, start } = columns[index]!;
  const readings = [...(hasCode ? [] : numbers), ...dates].filter(({ style }) =>
    [source.reading.dates ?? style, source.reading.decimal ?? style].includes(style),
  );
  const { misfit, fitted } = readings.reduce((one, other) => (other.fitted > one.fitted ? other : one));
  const heading = headingAt(source, index);
  if (!misfit)
    return statesText && fitted > 0 && !hasCode
      ? `${heading} is text, because the file holds its digits as text.`
      : undefined;
  const cause =
    fitted >= LEAST_FITS_TO_TELL
      ? misfit
      : start.ofDigits > start.count / 2 && !hasCode
        ? start.other
        : undefined;
  return (
    cause &&
    `${heading} is text, because ${source.unit} ${grouped(cause.place)} has "${excerpt(cause.text)}".`
  );
}

function fixed({ type, length }: TypeOffer): FieldShape {
  return { type, length, decimals: 0 };
}

function textShape(
  all: Survey,
  index: number,
  { types }: TableFamily,
  width: number,
  was?: FieldShape,
): FieldShape {
  const offer = types.find(({ type }) => type === (was?.type === 'V' ? 'V' : 'C')) ?? types[0]!;
  const length = Math.max(1, width, was?.length ?? 0);
  const isMemo = was ? length > offer.mostLength! : length > LONGEST_TEXT || all.columns[index]!.hasLines;
  return isMemo ? fixed(types.find(({ type }) => type === 'M')!) : { type: offer.type, length, decimals: 0 };
}

/** Gives the numeric field for a column, or undefined if its values have too many digits for any field. */
function numberShape(
  all: Survey,
  index: number,
  family: TableFamily,
  was?: FieldShape,
): FieldShape | undefined {
  const { types } = family;
  const reading = numberReading(all, index);
  const decimals = Math.max(reading.decimals, was?.decimals ?? 0);
  const widthWith = (places: number): number => reading.whole + (places > 0 ? places + 1 : 0);
  const needed = widthWith(decimals);
  const { type, mostLength = 0 } =
    types.find((offer) => offer.type === was?.type && offer.takesDecimals && offer.mostLength) ??
    types.find((offer) => offer.type === 'N')!;
  const own = was && 'NF'.includes(was.type) ? was.length : 0;
  const table = all.source.columns?.[index]?.expression.source?.area.table;
  const isOwnDialect = own > 0 && table !== undefined && familyOf(table) === family;
  // A table may have wider numbers than its dialect allows, as shapefiles do, and then its copy may too.
  if (
    isOwnDialect &&
    own > WIDEST_USUAL_NUMBER &&
    all.columns[index]!.characters <= own &&
    decimals === was!.decimals
  )
    return { type, length: own, decimals };
  const most = isOwnDialect ? Math.max(mostLength, own) : mostLength;
  if (needed <= most) return { type, length: Math.max(needed, Math.min(own, most)), decimals };
  if (own > 0 && widthWith(reading.decimals) <= most)
    return { type, length: most, decimals: Math.max(0, most - reading.whole - 1) };
  const isFromGis = isOwnDialect && (own > mostLength || table.shapeFile !== undefined);
  if (isFromGis && needed <= LONGEST_NUMBER) return { type, length: needed, decimals };
  const double =
    own > WIDEST_USUAL_NUMBER && was!.decimals > 0 && types.find(({ title }) => title === 'double');
  return double ? fixed(double) : undefined;
}

/**
 * Gives the field for a column of the `wanted` type, or a text field if no field of that type can hold its values.
 * `width` is that of the longest value, in the table's code page.
 */
export function shapeOf(
  all: Survey,
  index: number,
  family: TableFamily,
  width: number,
  wanted: ValueType,
): FieldShape {
  const column = all.source.columns?.[index];
  const field = column && (column.isBinary ? column.expression.source?.field : storedFieldOf(column));
  const was = field?.kind.valueType === wanted ? designOfField(field) : undefined;
  const offer = was && offerOf(family, was);
  const titled = (...titles: string[]): TypeOffer | undefined =>
    titles.map((one) => family.types.find(({ title }) => title === one)).find(Boolean);
  if (was && offer && offer.title === field!.kind.title && (!offer.mostLength || field!.kind.isBinary))
    return was;
  if (was && field!.kind.isBinary) {
    const binary = titled('blob', 'binary', 'general');
    if (binary) return fixed(binary);
    throw new UserError(
      `${field!.label} holds bytes, for which a ${family.title} table has no type. Leave it out, or choose another dialect.`,
    );
  }
  const kept = {
    C: field?.kind.isMemo ? titled('memo') : undefined,
    N: undefined,
    D: titled('date'),
    L: titled('logical'),
    T: titled('date-time', 'timestamp'),
  }[wanted];
  const number = wanted === 'N' ? numberShape(all, index, family, was) : undefined;
  return (
    number ?? (kept ? fixed(kept) : textShape(all, index, family, width, wanted === 'C' ? was : undefined))
  );
}
