// Key rules are the dialect, date format and collation by which a tag's keys are computed. No index file
// records them, so this file lists the sets that may have been used.
import { UserError } from '../../base/user-error.ts';
import { CLIPPER_COLLATIONS } from '../../data/collations/clipper.ts';
import type { ClipperCollation, Collation } from '../../data/collations/collation.ts';
import { FOXPRO_COLLATION_NAMES, foxProCollation } from '../../data/collations/foxpro.ts';
import type { IndexFormat, TagSpec } from '../../data/indexes/index-format.ts';
import type { Table } from '../../data/table.ts';
import { DIALECTS, FIRST_KEY_RULES, type DialectName, type DialectRules } from '../../query/dialects.ts';
import { DEFAULT_RULES, type Rules } from '../../query/rules.ts';
import type { EngineSettings } from '../connection.ts';

/** The settings that affect which key rules are tried and preferred. */
export type KeySettings = Rules & Pick<EngineSettings, 'keyrules' | 'collate'>;

/** The settings that decide how dates become text in a key. */
export type DateFormat = Pick<Rules, 'date' | 'mark' | 'century' | 'epoch'>;

/** Everything that decides a tag's keys and their order, besides the tag's own header. */
export interface KeyRules {
  readonly dialectName: DialectName;
  readonly dialect: DialectRules;
  readonly dates: DateFormat;
  /** Without a collation, keys are in the order of their bytes. */
  readonly collation: Collation | undefined;
  /** True for a dialect's rules as they stand, or with only the national order that the user named. */
  readonly isStandard: boolean;
  /** True for a national order that the table's code page gives no hint of. It is worth a warning, but not a refusal. */
  readonly isRemote?: boolean;
  /** False for rules that are seldom met in such a file. They are used only if no others fit its keys. */
  readonly isLikely: boolean;
}

/** What is known of a tag before its keys are read: its table, its index format and its header. */
export interface TagPlace {
  readonly table: Table;
  readonly format: IndexFormat;
  readonly tag: TagSpec;
}

interface FormatUsers {
  /** The programs that usually write the format. */
  readonly writers: readonly DialectName[];
  /** True if Clipper can write it too, and so may have put it in a national order. */
  readonly takesNational?: true;
}

const FORMAT_USERS: Readonly<Record<string, FormatUsers>> = {
  NTX: { writers: ['clipper5', 'harbour'], takesNational: true },
  NDX: { writers: ['dbase3', 'dbase4'], takesNational: true },
  MDX: { writers: ['dbase4'] },
  CDX: { writers: ['foxpro', 'clipper5', 'harbour'], takesNational: true },
  IDX: { writers: ['foxpro', 'foxbase'] },
  'compact IDX': { writers: ['foxpro'] },
};

/** This list has one name for each different entry in the table of dialects. */
const DISTINCT_DIALECTS: readonly DialectName[] = [
  'dbfdesk',
  'foxpro',
  'dbase4',
  'dbase3',
  'clipper5',
  'harbour',
];

/** A table with no stated code page was most often indexed under one of these. */
const USUAL_PAGES = ['cp1252', 'cp850', 'cp437'];

const DOUBLE_BYTE_PAGES = ['cp932', 'cp936', 'cp949', 'cp950'];

function isClipper(name: DialectName): boolean {
  return DIALECTS[name].strWidth === 'source';
}

/**
 * Returns a dialect as it applies to an index. dbfdesk's own dialect is adjusted where every program that
 * uses such a file agrees: on letter case in an NTX or NDX, on UNIQUE in an NTX, and on counting bytes in a
 * double-byte code page.
 */
function dialectIn({ table, format }: PlannedPlace, name: DialectName): DialectRules {
  if (name !== 'dbfdesk') return DIALECTS[name];
  const isDoubleByte = DOUBLE_BYTE_PAGES.includes(table.encoding.nameSoFar() ?? '');
  return {
    ...DIALECTS.dbfdesk,
    ...(isDoubleByte && { textUnit: 'bytes', letterCase: 'codePage' }),
    ...(format.hasAsciiCase && { letterCase: 'ascii' }),
    ...(FORMAT_USERS[format.title]!.writers.every(isClipper) && { vacatedKey: 'dropped' }),
  };
}

function withNationalCase(dialect: DialectRules, letterCase: ClipperCollation): DialectRules {
  return { ...dialect, textUnit: 'bytes', letterCase };
}

/** The same as `TagPlace`, but for a tag that may still be planned and so has no header yet. */
type PlannedPlace = Omit<TagPlace, 'tag'> & { readonly tag?: TagSpec | undefined };

function writersOf({ table, format, tag }: PlannedPlace): readonly DialectName[] {
  if (tag?.isByHarbour) return ['harbour'];
  const { writers } = FORMAT_USERS[format.title]!;
  return table.header.dialect.isVisualFoxPro && writers.includes('foxpro') ? ['foxpro'] : writers;
}

/** True if a Clipper program may well have written the tag, and so may have put it in a national order. */
export function mayBeClippers(place: PlannedPlace): boolean {
  return writersOf(place).some(isClipper);
}

/** True if no other program than Clipper or Harbour uses the tag. */
export function isSurelyClippers(place: PlannedPlace): boolean {
  return writersOf(place).every(isClipper);
}

/** True if keys that are out of the order of their bytes may be in a national one, known here or not. */
export function mayHaveOtherOrder(place: TagPlace): boolean {
  return mayBeClippers(place) || (place.format.hasAsciiCase ?? false);
}

function dateFormatOf({ date, mark, century, epoch }: Rules): DateFormat {
  return { date, mark, century, epoch };
}

/** Lists the date formats to try on a key, with the user's own first. */
function dateFormatsFor(usesDateFormat: boolean, settings: Rules): DateFormat[] {
  const own = dateFormatOf(settings);
  if (!usesDateFormat) return [own];
  const others = (['mdy', 'dmy', 'ymd'] as const).flatMap((date) =>
    ['/', '.', '-'].flatMap((mark) => [true, false].map((century) => ({ ...own, date, mark, century }))),
  );
  return [own, { ...own, century: !own.century }, ...others];
}

/** Gives the settings under which a key is evaluated. Of the user's own, only the date format counts. */
export function evaluationRules({ dates }: KeyRules): Rules {
  return { ...DEFAULT_RULES, ...dates };
}

/** Finds one of Clipper's national collations by its name, in any letter case. */
export function clipperCollationNamed(name: string): ClipperCollation | undefined {
  return CLIPPER_COLLATIONS.find((collation) => collation.name === name.toUpperCase());
}

/** FoxPro's collations have names of several letters. Some programs leave a stray byte in the place of the name. */
function isCollationName(name: string): boolean {
  return /^[A-Z]{4,}$/i.test(name);
}

/** Gives the collations that a tag's header can mean. Throws, in words that follow "The tag", if they are not known. */
function collationsNamedIn({ table: { encoding, codePage }, tag }: TagPlace): Collation[] {
  const { collation: name = '' } = tag;
  if (!isCollationName(name)) return [];
  const pages =
    encoding.source === 'guess' ? [encoding.nameSoFar() ?? [], USUAL_PAGES].flat() : [codePage.name];
  const known = [...new Set(pages.flatMap((page) => foxProCollation(name, page) ?? []))];
  if (known.length > 0) return known;
  const isKnownElsewhere = USUAL_PAGES.some((page) => foxProCollation(name, page));
  throw new UserError(
    `uses the collation ${name}${isKnownElsewhere ? ` in the code page ${codePage.name}` : ''}, whose order is not known here`,
  );
}

/** Lists the sets of rules to try on a tag, with dbfdesk's own first. A collation bears only on a key that is text. */
export function possibleRules(
  place: TagPlace,
  { isText, usesDateFormat }: { readonly isText: boolean; readonly usesDateFormat: boolean },
  settings: KeySettings,
): KeyRules[] {
  const { table, format, tag } = place;
  const named = settings.keyrules === 'auto' ? [] : [settings.keyrules];
  const likely = ['dbfdesk', ...named, ...writersOf(place)] as const;
  const names = [...new Set([...likely, ...DISTINCT_DIALECTS])];
  const foxPro = isText ? collationsNamedIn(place) : [];
  const takesNational = foxPro.length === 0 && !tag.isNullable && FORMAT_USERS[format.title]!.takesNational;

  const variantsOf = (dialectName: DialectName): Omit<KeyRules, 'dates'>[] => {
    const dialect = dialectIn(place, dialectName);
    const usual = {
      dialectName,
      dialect,
      collation: undefined,
      isStandard: true,
      isLikely: likely.includes(dialectName),
    };
    const withCase = (letterCase: DialectRules['letterCase']): Omit<KeyRules, 'dates'> => ({
      ...usual,
      dialect: { ...dialect, letterCase },
      isStandard: false,
      // FoxPro for DOS may give a bare capital for a letter whose accented capital is not in its code page.
      isLikely: usual.isLikely && letterCase === 'codePageOrBare' && dialect === DIALECTS.foxpro,
    });
    const otherCases = dialect.textUnit === 'bytes' ? (['ascii', 'codePage', 'codePageOrBare'] as const) : [];
    const isOwn = dialectName === 'dbfdesk';
    const national = (takesNational && (isOwn || isClipper(dialectName)) ? CLIPPER_COLLATIONS : []).map(
      (collation) => {
        const isOfTable = collation.codePage === table.encoding.nameSoFar();
        const isPossible = isOfTable || table.encoding.source === 'guess';
        const isNamed = isPossible && collation === clipperCollationNamed(settings.collate);
        return {
          dialectName,
          dialect: withNationalCase(dialect, collation),
          collation: isText && !collation.isInByteOrder ? collation : undefined,
          isStandard: isNamed,
          isLikely: usual.isLikely && mayBeClippers(place) && (isNamed || (isPossible && !isOwn)),
          isRemote: !isOfTable && !isNamed,
        };
      },
    );
    const { zeroDecimals, timeText } = FIRST_KEY_RULES;
    const asFirstReleased = { ...usual, dialect: { ...dialect, zeroDecimals, timeText }, isStandard: false };
    // A tag that dbfdesk made may count characters even in a double-byte code page.
    const byCharacters = { ...usual, dialect: FIRST_KEY_RULES, isStandard: false, isLikely: false };
    const all = [
      usual,
      ...national,
      ...otherCases.map(withCase),
      ...(isOwn ? [asFirstReleased, byCharacters] : []),
    ];
    if (foxPro.length === 0) return all;
    return foxPro.flatMap((collation, at) =>
      all.map((rules) => ({ ...rules, collation, isLikely: rules.isLikely && at === 0 })),
    );
  };
  const variants = names.flatMap(variantsOf);
  return dateFormatsFor(usesDateFormat, settings).flatMap((dates) =>
    variants.map((rules) => ({ ...rules, dates })),
  );
}

/** Gives dbfdesk's own rules, with no collation. */
export function ownRules(place: PlannedPlace, settings: Rules): KeyRules {
  return {
    dialectName: 'dbfdesk',
    dialect: dialectIn(place, 'dbfdesk'),
    dates: dateFormatOf(settings),
    collation: undefined,
    isStandard: true,
    isLikely: true,
  };
}

/**
 * Returns the key rules for a new tag. They are dbfdesk's own, except for what the settings `keyrules` and
 * `collate` ask for.
 */
export function rulesForNewTag(table: Table, format: IndexFormat, settings: KeySettings): KeyRules {
  const { keyrules, collate } = settings;
  const dialectName = keyrules === 'auto' ? 'dbfdesk' : keyrules;
  const dialect = dialectIn({ table, format }, dialectName);
  const national = nationalOrderFor(table, format, collate);
  return {
    ...ownRules({ table, format }, settings),
    dialectName,
    dialect: national ? withNationalCase(dialect, national) : dialect,
    collation: national?.isInByteOrder ? undefined : (national ?? foxProCollationFor(table, format, collate)),
  };
}

function notForTable(name: string, { codePage, fileName }: Table): UserError {
  return new UserError(
    `The collation ${name.toUpperCase()} is not known for ${codePage.name}, the code page of ${fileName}. Choose another collation for the index, or machine.`,
  );
}

/** Only Clipper's programs know its orders, so they are not used in an index that is another program's. */
function nationalOrderFor(table: Table, format: IndexFormat, name: string): ClipperCollation | undefined {
  const collation = mayBeClippers({ table, format }) ? clipperCollationNamed(name) : undefined;
  if (collation && table.encoding.source !== 'guess' && table.codePage.name !== collation.codePage)
    throw notForTable(name, table);
  return collation;
}

function foxProCollationFor(table: Table, format: IndexFormat, name: string): Collation | undefined {
  if (!format.takes.collation || !FOXPRO_COLLATION_NAMES.includes(name.toUpperCase())) return undefined;
  table.encoding.resolve();
  const collation = foxProCollation(name, table.encoding.nameSoFar() ?? USUAL_PAGES[0]!);
  if (collation) return collation;
  throw notForTable(name, table);
}
