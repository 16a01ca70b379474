import type { Header } from '../header.ts';

/**
 * Lists the values of header byte 29 that stand for each code page. They are the marks in Visual FoxPro's help, the
 * language drivers of dBASE, which shapefiles share, and 0xF0, which the Python dbf package writes for UTF-8.
 */
const MARKS_BY_PAGE: Readonly<Record<string, readonly number[]>> = {
  cp437: [0x01, 0x09, 0x0b, 0x0d, 0x0f, 0x11, 0x15, 0x18, 0x19, 0x1b],
  cp620: [0x69],
  cp737: [0x6a, 0x86],
  cp850: [0x02, 0x0a, 0x0e, 0x10, 0x12, 0x14, 0x16, 0x1a, 0x1d, 0x25, 0x37],
  cp852: [0x64, 0x1f, 0x22, 0x23, 0x40, 0x87],
  cp857: [0x6b, 0x88],
  cp860: [0x24],
  cp861: [0x67],
  cp862: [0x85],
  cp863: [0x6c, 0x1c],
  cp865: [0x66, 0x08, 0x17],
  cp866: [0x65, 0x26],
  cp874: [0x7c, 0x50],
  cp895: [0x68],
  cp932: [0x7b, 0x13],
  cp936: [0x7a, 0x4d],
  cp949: [0x79, 0x4e],
  cp950: [0x78, 0x4f],
  cp1250: [0xc8],
  cp1251: [0xc9],
  cp1252: [0x03, 0x57, 0x58, 0x59],
  cp1253: [0xcb],
  cp1254: [0xca],
  cp1255: [0x7d],
  cp1256: [0x7e],
  cp1257: [0xcc],
  macroman: [0x04],
  macgreek: [0x98],
  maccyrillic: [0x96],
  maccenteuro: [0x97],
  'utf-8': [0xf0],
};

/** Lists the dBASE 7 driver names that do not spell out their code page in the way that DB437US0 does. */
const NAMED_DRIVERS: readonly (readonly [RegExp, string])[] = [
  [/^DBWIN/i, 'cp1252'],
  [/^DBHEBREW/i, 'cp862'],
  [/^DB867/i, 'cp895'],
  [/^DB437GR/i, 'cp737'],
  [/^BGDB868/i, 'mik'],
];

/** Gives the code page that a header's mark stands for, or undefined for an unknown mark. */
export function pageOfMark(mark: number): string | undefined {
  return Object.keys(MARKS_BY_PAGE).find((page) => MARKS_BY_PAGE[page]!.includes(mark));
}

/** Gives the mark to write for a code page. A page that has none gets 0, which means "not stated". */
export function markOfPage(page: string): number {
  return MARKS_BY_PAGE[page]?.[0] ?? 0;
}

/** Lists the dBASE 7 drivers that a new table may name. */
const DRIVERS_BY_PAGE: Readonly<Record<string, string>> = {
  cp1252: 'DBWINUS0',
  cp437: 'DB437US0',
  cp850: 'DB850US0',
  cp866: 'DB866RU0',
};

/** Gives the language driver to name in a new dBASE 7 table, or undefined if the page has none. */
export function driverOfPage(page: string): string | undefined {
  return DRIVERS_BY_PAGE[page];
}

/** Gives the name or number of the code page that a language driver uses, or undefined for an unknown driver. */
export function pageOfDriver(driver: string): string | undefined {
  return NAMED_DRIVERS.find(([pattern]) => pattern.test(driver))?.[1] ?? /^DB(\d{3,4})/i.exec(driver)?.[1];
}

/** These are the marks of dBASE's language drivers that order text as a dictionary does. */
const DICTIONARY_MARKS = [
  ...Array.from({ length: 0x1f }, (_, index) => 0x08 + index).filter((mark) => mark !== 0x1b),
  0x37,
  0x58,
  0x59,
];

/** Tells whether dBASE orders this table's text by its bytes, as its American drivers do. */
export function hasBinaryOrder({
  driverName,
  codePageMark,
}: Pick<Header, 'driverName' | 'codePageMark'>): boolean {
  return driverName === '' ? !DICTIONARY_MARKS.includes(codePageMark) : /^DB(437|WIN)US0$/i.test(driverName);
}
