import { findCodePage } from '../../data/code-pages/code-page.ts';
import { COMMON_PAGES } from '../../data/code-pages/guess.ts';
import { FAMILIES, familyOf, type TableFamily } from '../../data/structure/families.ts';
import type { Item } from '../../widgets/list-popup.ts';
import type { Desk } from '../desk/desk.ts';

const PAGE_NOTES: Readonly<Record<string, string>> = {
  cp1252: 'Windows, western Europe and the Americas',
  cp437: 'DOS, United States',
  cp850: 'DOS, western Europe',
  'utf-8': 'Any language, but the old programs cannot read it',
};

/** Asks for a new table's dialect and code page. Both lists start on those of the current table. */
export async function chooseDialect({
  session,
  sheet,
}: Desk): Promise<{ family: TableFamily; codePage: string } | undefined> {
  const table = sheet?.area.table;
  const families = Object.values(FAMILIES).map((family: TableFamily) => ({
    label: family.title,
    detail: `Types ${family.types.map(({ type }) => type).join(' ')}`,
    value: family,
  }));
  const family = await session.pickUnderMenu('For which program?', families, {
    help: 'Pick the program that is to read the table. Nearly every program reads dBASE III.',
    current: table && familyOf(table),
  });
  if (!family) return undefined;
  const present = table?.encoding.nameSoFar() ?? 'cp1252';
  const itemOf = (name: string): Item<string> => ({
    label: name,
    detail: PAGE_NOTES[name],
    aliases: [name.replace('cp', '')],
    value: name,
  });
  const codePage = await session.pickUnderMenu(
    'Code page',
    [...new Set([present, ...Object.keys(PAGE_NOTES), ...COMMON_PAGES])].map(itemOf),
    {
      help: 'The code page decides which letters the table can hold. Type the name of one that is not listed.',
      fallback: (typed) => findCodePage(typed) && itemOf(findCodePage(typed)!.name),
    },
  );
  return codePage === undefined ? undefined : { family, codePage };
}
