// This file asks for a further table of a design, and for the fields by which it is joined.
import { stemOf } from '../../../base/files/find-file.ts';
import { withoutRepeats } from '../../../data/build-fields.ts';
import { isSameFile } from '../../../engine/connection.ts';
import { parse } from '../../../query/syntax/parser.ts';
import { namesOf, type TableName } from '../../../sql/design/design.ts';
import { plainSql } from '../../../sql/writing/sql-spelling.ts';
import type { Item } from '../../../widgets/list-popup.ts';
import { folderLinks } from '../../../workspace/links/folder-links.ts';
import { linkedTables } from '../../../workspace/links/follow-link.ts';
import { describeLink } from '../../../workspace/links/table-link.ts';
import { tableNames } from '../table-names.ts';
import { chooseSql } from './choose-sql.ts';
import type { DesignDraft } from './design-draft.ts';
import { aliasOf } from './design-tables.ts';

const SIGNS = Object.entries({
  '=': 'matches',
  '<>': 'does not match',
  '<': 'is before',
  '<=': 'is before or matches',
  '>': 'is after',
  '>=': 'is after or matches',
}).map(([sign, label]) => ({ label, detail: sign, aliases: [sign], value: sign }));

/** Asks for a field of an earlier table, a comparison, and a field of `table`. Gives the test as SQL. */
export async function choosePair(
  draft: DesignDraft,
  earlier: readonly TableName[],
  table: TableName,
): Promise<string | undefined> {
  const builder = draft.builder(earlier);
  const left = await chooseSql(builder, { title: `Match ${aliasOf(table)} with` });
  const help = 'Tables are nearly always joined where two fields match.';
  const sign =
    left && (await draft.desk.session.pickFrom(left, SIGNS, { help, placement: builder.placement }));
  if (!left || !sign) return undefined;
  const { type } = await draft.sideOf(left);
  const current = `${aliasOf(table)}.${namesOf(left)[0]?.name}`;
  const right = await chooseSql(draft.builder([table]), { title: `${left} ${sign}`, types: [type], current });
  return right && `${left} ${sign} ${right}`;
}

/** Asks for one more table, the linked ones first, and gives it with the test that ties it to the others. */
export async function chooseFurtherTable(
  draft: DesignDraft,
  others: readonly TableName[],
): Promise<{ table: TableName; on: string | undefined } | undefined> {
  const { desk, tables, sql } = draft;
  const { session, workspace } = desk;
  const links =
    others.length > 0 ? await session.wait('Looking for links', folderLinks(workspace, sql.folder)) : [];
  const paths = others.map((one) => tables.tableOf(one)?.path ?? '');
  const linked = others.flatMap((from, index) =>
    linkedTables(links, paths[index]!).map((to) => ({ from, to })),
  );
  type Choice = { readonly name: string } & Partial<(typeof linked)[number]>;
  const items: Item<Choice>[] = [
    ...linked
      .filter(
        ({ from, to }) =>
          !paths.some((path) => isSameFile(path, to.path)) ||
          isSameFile(to.path, paths[others.indexOf(from)]!),
      )
      .map((way) => ({
        label: stemOf(way.to.path).toLowerCase(),
        detail: describeLink(way.to.link),
        note: `This link is ${way.to.link.reason}.`,
        value: { name: stemOf(way.to.path).toLowerCase(), ...way },
      })),
    ...tableNames(workspace, sql.folder).map((name) => ({
      label: name,
      detail: others.length > 0 ? 'by fields that you pick next' : undefined,
      value: { name },
    })),
  ];
  const choice = await session.pickFrom<Choice>('Add which table?', items, {
    help: 'A table that is linked to those in the design is joined by that link. You can also type the name of a CSV file or a workbook.',
    placement: draft.builder().placement,
    fallback: (typed) => ({ label: typed, detail: 'as typed', value: { name: typed.trim() } }),
  });
  if (!choice) return undefined;
  const { name, from, to } = choice;
  const alias = withoutRepeats([...others.map(aliasOf), aliasOf({ name })])
    .at(-1)!
    .toLowerCase();
  const table = { name, alias: alias === name.toLowerCase() ? undefined : alias };
  await draft.open(table);
  const keyIn = (one: TableName, key: string): string => plainSql(parse(key), tables.scopeOf([one]));
  if (from && to) return { table, on: `${keyIn(table, to.on)} = ${keyIn(from, to.key)}` };
  const on = others.length > 0 ? await choosePair(draft, others, table) : undefined;
  return others.length > 0 && on === undefined ? undefined : { table, on };
}
