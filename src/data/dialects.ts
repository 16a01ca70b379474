/** Says where a header keeps its numbers and field descriptors. All offsets are in bytes. */
export interface HeaderLayout {
  readonly name: 'dBASE II' | 'dBASE III' | 'dBASE 7';
  readonly count: { readonly at: number; readonly size: number };
  readonly updatedAt: { readonly year: number; readonly month: number; readonly day: number };
  readonly recordLengthAt: number;
  readonly headerLength: { readonly at: number } | { readonly fixed: number };
  readonly flagsAt?: number;
  readonly codePageMarkAt?: number;
  readonly driverNameAt?: number;
  readonly firstDescriptorAt: number;
  readonly descriptor: {
    readonly size: number;
    readonly nameSize: number;
    readonly typeAt: number;
    readonly lengthAt: number;
    readonly decimalsAt: number;
    readonly flagsAt?: number;
  };
}

const DBASE_II: HeaderLayout = {
  name: 'dBASE II',
  count: { at: 1, size: 2 },
  updatedAt: { month: 3, day: 4, year: 5 },
  recordLengthAt: 6,
  headerLength: { fixed: 521 },
  firstDescriptorAt: 8,
  descriptor: { size: 16, nameSize: 11, typeAt: 11, lengthAt: 12, decimalsAt: 15 },
};

/** This is the header layout of dBASE III, which every dialect but dBASE II and dBASE 7 uses. */
export const DBASE_III = {
  name: 'dBASE III',
  count: { at: 4, size: 4 },
  updatedAt: { year: 1, month: 2, day: 3 },
  recordLengthAt: 10,
  headerLength: { at: 8 },
  flagsAt: 28,
  codePageMarkAt: 29,
  firstDescriptorAt: 32,
  descriptor: { size: 32, nameSize: 11, typeAt: 11, lengthAt: 16, decimalsAt: 17, flagsAt: 18 },
} as const satisfies HeaderLayout;

const DBASE_7: HeaderLayout = {
  ...DBASE_III,
  name: 'dBASE 7',
  driverNameAt: 32,
  firstDescriptorAt: 68,
  descriptor: { size: 48, nameSize: 32, typeAt: 32, lengthAt: 33, decimalsAt: 34 },
};

/** Describes a kind of table file, such as dBASE IV's or Visual FoxPro's. */
export interface Dialect {
  readonly name: string;
  /** The file's first byte has one of these values. */
  readonly versions: readonly number[];
  readonly layout: HeaderLayout;
  /** A memo file with this extension is looked for first. Its content decides how it is read. */
  readonly memoExtension: '.dbt' | '.fpt';
  /** Field descriptors carry flags, and the path of a database container follows them. */
  readonly isVisualFoxPro?: true;
  /** Its `.dbt` gives each memo's length, where dBASE III ends a memo with a mark. */
  readonly hasCountedMemos?: true;
  readonly isEncrypted?: true;
}

/** Where two entries share a version byte, the one whose layout fits the file is taken. */
const DIALECTS: readonly Dialect[] = [
  { name: 'dBASE III family', versions: [0x03], layout: DBASE_III, memoExtension: '.dbt' },
  { name: 'dBASE III family with memo', versions: [0x83], layout: DBASE_III, memoExtension: '.dbt' },
  { name: 'FoxBASE', versions: [0x02, 0xfb], layout: DBASE_III, memoExtension: '.dbt' },
  { name: 'dBASE II', versions: [0x02], layout: DBASE_II, memoExtension: '.dbt' },
  { name: 'dBASE 7', versions: [0x04, 0x8c], layout: DBASE_7, memoExtension: '.dbt', hasCountedMemos: true },
  {
    name: 'dBASE IV or 5',
    versions: [0x04, 0x05, 0x43, 0x63, 0x7b, 0x8b, 0x8e, 0xcb, 0xeb],
    layout: DBASE_III,
    memoExtension: '.dbt',
    hasCountedMemos: true,
  },
  { name: 'FoxPro 2 with memo', versions: [0xf5], layout: DBASE_III, memoExtension: '.fpt' },
  {
    name: 'Visual FoxPro',
    versions: [0x30, 0x31, 0x32],
    layout: DBASE_III,
    memoExtension: '.fpt',
    isVisualFoxPro: true,
  },
  { name: 'Visual Objects', versions: [0x07, 0x87], layout: DBASE_III, memoExtension: '.dbt' },
  { name: 'FlagShip', versions: [0x13, 0x23, 0x33, 0x93, 0xb3], layout: DBASE_III, memoExtension: '.dbt' },
  { name: 'Clipper with SIx memo', versions: [0xe5], layout: DBASE_III, memoExtension: '.fpt' },
  {
    name: 'Clipper with SIx',
    versions: [0x06, 0x86, 0xe6, 0xf6],
    layout: DBASE_III,
    memoExtension: '.dbt',
    isEncrypted: true,
  },
];

/** This dialect is assumed for a file whose version byte is not known. */
export const UNKNOWN_DIALECT: Dialect = {
  name: 'unknown',
  versions: [],
  layout: DBASE_III,
  memoExtension: '.dbt',
};

/** Gives the dialects that a file with this version byte may be in. There is always at least one. */
export function dialectsOf(version: number): readonly Dialect[] {
  const known = DIALECTS.filter((dialect) => dialect.versions.includes(version));
  return known.length > 0 ? known : [UNKNOWN_DIALECT];
}
