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

/** Describes a dialect by the ways in which it differs from dBASE III. */
function dialect(name: string, versions: readonly number[], differences?: Partial<Dialect>): Dialect {
  return { name, versions, layout: DBASE_III, memoExtension: '.dbt', ...differences };
}

/** Where two entries share a version byte, the one whose layout fits the file is taken. */
const DIALECTS: readonly Dialect[] = [
  dialect('dBASE III family', [0x03]),
  dialect('dBASE III family with memo', [0x83]),
  dialect('FoxBASE', [0x02, 0xfb]),
  dialect('dBASE II', [0x02], { layout: DBASE_II }),
  dialect('dBASE 7', [0x04, 0x8c], { layout: DBASE_7, hasCountedMemos: true }),
  dialect('dBASE IV or 5', [0x04, 0x05, 0x43, 0x63, 0x7b, 0x8b, 0x8e, 0xcb, 0xeb], { hasCountedMemos: true }),
  dialect('FoxPro 2 with memo', [0xf5], { memoExtension: '.fpt' }),
  dialect('Visual FoxPro', [0x30, 0x31, 0x32], { memoExtension: '.fpt', isVisualFoxPro: true }),
  dialect('Visual Objects', [0x07, 0x87]),
  dialect('FlagShip', [0x13, 0x23, 0x33, 0x93, 0xb3]),
  dialect('Clipper with SIx memo', [0xe5], { memoExtension: '.fpt' }),
  dialect('Clipper with SIx', [0x06, 0x86, 0xe6, 0xf6], { isEncrypted: true }),
];

/** This dialect is assumed for a file whose version byte is not known. */
export const UNKNOWN_DIALECT: Dialect = dialect('unknown', []);

/** Gives the dialects that a file with this version byte may be in. There is always at least one. */
export function dialectsOf(version: number): readonly Dialect[] {
  const known = DIALECTS.filter(({ versions }) => versions.includes(version));
  return known.length > 0 ? known : [UNKNOWN_DIALECT];
}
