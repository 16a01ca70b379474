// LDRIVER(), CHARSET() and SET LDCHECK go by the language driver of a table, and by that of the program itself.
import { codePageNamed } from '../data/code-pages/code-page.ts';
import { characterSetOf, driverOfCollation, driverOfHeader } from '../data/code-pages/language-drivers.ts';
import { driverOfPage, pageOfDriver } from '../data/code-pages/marks.ts';
import type { Table } from '../data/table.ts';
import type { Machine } from './machine.ts';

/** A language driver as dBASE names it, with its character set. */
export interface LanguageDriver {
  /** It is empty for a code page that dBASE has no general driver for. */
  readonly name: string;
  readonly characterSet: string;
}

/**
 * Gives the program's own driver. The setting `collate` decides where it names a language, and else the code page
 * of the source.
 */
export function programDriver({ settings, sourcePage }: Machine): LanguageDriver {
  const chosen = driverOfCollation(settings.collate);
  const page = chosen === undefined ? sourcePage.name : codePageNamed(pageOfDriver(chosen)!).name;
  return { name: chosen ?? driverOfPage(page) ?? '', characterSet: characterSetOf(page) };
}

/** Gives a table's driver. As in dBASE, a table that states no language or code page shares the program's. */
export function tableDriver(machine: Machine, { header, encoding, codePage }: Table): LanguageDriver {
  if (encoding.source === 'guess') return programDriver(machine);
  return {
    name: driverOfHeader(header) ?? driverOfPage(codePage.name) ?? '',
    characterSet: characterSetOf(codePage.name),
  };
}

/** Under SET LDCHECK ON, warns of a table whose driver is not the program's. A header with no language differs only by page. */
export function checkDriver(machine: Machine, table: Table): void {
  if (!machine.switches.get('LDCHECK')) return;
  const [own, wanted] = [tableDriver(machine, table), programDriver(machine)];
  const [what, part] = driverOfHeader(table.header)
    ? (['language driver', 'name'] as const)
    : (['character set', 'characterSet'] as const);
  if (own[part] === wanted[part]) return;
  machine.workspace.warn(
    `${table.fileName} has the ${what} ${own[part]}, but the program runs under ${wanted[part] || wanted.characterSet}, so text may not sort or compare as the table's own program expects. SET COLLATE chooses the order, and SET LDCHECK OFF stops this warning.`,
  );
}
