// dBASE calls a code page together with a language's rules a language driver, and gives each a name such as DB437DE0.
import type { Header } from '../header.ts';

/**
 * Lists the drivers by the mark in byte 29 of a table's header. FoxPro's marks name only a code page, and are not here.
 */
const DRIVERS_BY_MARK: Readonly<Record<number, string>> = {
  0x08: 'DB865DA0', 0x09: 'DB437NL0', 0x0a: 'DB850NL0', 0x0b: 'DB437FI0', 0x0d: 'DB437FR0', 0x0e: 'DB850FR0',
  0x0f: 'DB437DE0', 0x10: 'DB850DE0', 0x11: 'DB437IT0', 0x12: 'DB850IT1', 0x13: 'DB932JP0', 0x14: 'DB850ES0',
  0x15: 'DB437SV0', 0x16: 'DB850SV1', 0x17: 'DB865NO0', 0x18: 'DB437ES1', 0x19: 'DB437UK0', 0x1a: 'DB850UK0',
  0x1b: 'DB437US0', 0x1c: 'DB863CF1', 0x1d: 'DB850CF0', 0x1f: 'DB852CZ0', 0x22: 'DB852HDC', 0x23: 'DB852PO0',
  0x24: 'DB860PT0', 0x25: 'DB850PT0', 0x26: 'DB866RU0', 0x37: 'DB850US0', 0x57: 'DBWINUS0', 0x58: 'DBWINWE0',
  0x59: 'DBWINES0',
}; // prettier-ignore

/** Gives the driver that has the same language and code page as each value of the setting `collate`. */
const DRIVERS_BY_COLLATION: Readonly<Record<string, string>> = {
  de850: 'DB850DE0', es850: 'DB850ES0', pt850: 'DB850PT0', ru866: 'DB866RU0', pl852: 'DB852PO0', cs852: 'DB852CZ0',
  general: 'DBWINWE0', spanish: 'DBWINES0',
}; // prettier-ignore

/** Gives the name of a table's language driver, or undefined if its header names no language. */
export function driverOfHeader({ driverName, codePageMark }: Header): string | undefined {
  return driverName === '' ? DRIVERS_BY_MARK[codePageMark] : driverName.toUpperCase();
}

/** Gives the language driver that matches a value of the setting `collate`, if there is one. */
export function driverOfCollation(collate: string): string | undefined {
  return DRIVERS_BY_COLLATION[collate];
}

/** Writes a code page's name as dBASE does, such as DOS:437 or WIN:1252. One with no number keeps its own name. */
export function characterSetOf(page: string): string {
  const number = /^cp(\d+)$/.exec(page)?.[1];
  return number === undefined ? page.toUpperCase() : `${number.startsWith('125') ? 'WIN' : 'DOS'}:${number}`;
}
