import { TYPE_NAMES, type ValueType } from '../../base/value.ts';
import { grouped } from '../../base/wording.ts';
import { fullName, type Field } from '../../data/field.ts';
import { RowScope } from '../../engine/rows/row-scope.ts';
import type { Relation, WorkArea } from '../../engine/work-area.ts';
import { compileExpression } from '../../query/compile.ts';
import { rulesOf } from '../../query/rules.ts';
import type { Item } from '../../widgets/list-popup.ts';
import { relate } from '../../workspace/relations/relate.ts';
import type { Desk } from '../desk/desk.ts';
import { askExpression, type Builder } from './builder.ts';
import { chooseTable } from './choose-table.ts';

/**
 * Is a picked pair of keys. Without `key`, the parent's key is still to be typed. Without `on`, the child's is still
 * to be picked.
 */
interface KeyChoice {
  readonly parent: WorkArea;
  readonly key?: string;
  readonly on?: string;
}

const SAMPLE_RECORDS = 1000;
const TYPED = Symbol('typed');

const keyFields = ({ table }: WorkArea): Field[] =>
  table.fields.filter(({ kind }) => !kind.isMemo && kind.valueType !== 'L');

function keyItems(parent: WorkArea, child: WorkArea): Item<KeyChoice>[] {
  const sameNamed = keyFields(parent).flatMap((field) => {
    const inChild = child.table.fieldNamed(fullName(field)) ?? child.table.fieldNamed(field.name);
    if (inChild?.kind.valueType !== field.kind.valueType) return [];
    return {
      label: fullName(field),
      detail: `= ${child.alias.toLowerCase()}->${fullName(inChild)}`,
      value: { parent, key: fullName(field), on: fullName(inChild) },
    };
  });
  const others = keyFields(parent).map((field) => ({
    label: fullName(field),
    detail: '= a field that you pick next',
    value: { parent, key: fullName(field) },
  }));
  return [...sameNamed, ...others, { label: 'Expression...', value: { parent } }];
}

function builderIn(builder: Builder, area: WorkArea): Builder {
  return {
    desk: builder.desk,
    placement: builder.placement,
    scope: () => new RowScope(builder.desk.workspace, area),
  };
}

async function chooseChildKey(
  builder: Builder,
  child: WorkArea,
  key: string,
  type: ValueType,
): Promise<string | undefined> {
  const fields = keyFields(child).filter(({ kind }) => kind.valueType === type);
  const items: Item<string | typeof TYPED>[] = [
    ...fields.map((field) => ({
      label: fullName(field),
      detail: `${field.type} ${field.length}`,
      value: fullName(field),
    })),
    { label: 'Expression...', value: TYPED },
  ];
  const help = `Only the fields that hold ${TYPE_NAMES[type]}, as ${key} does, are listed.`;
  const on = await builder.desk.session.pickFrom(`Which field of ${child.alias} equals ${key}?`, items, {
    help,
    placement: builder.placement,
  });
  return on === TYPED ? askExpression(builderIn(builder, child)) : on;
}

async function chooseKeys(builder: Builder, child: WorkArea): Promise<Relation | undefined> {
  const { workspace, session, area } = builder.desk;
  const parents = [area, ...workspace.routesFrom(area).map((route) => route.child)].filter(
    (one) => one !== child,
  );
  const pages = parents.map((parent) => ({
    title: `Which field of ${parent.alias} finds the ${child.alias} record?`,
    items: keyItems(parent, child),
  }));
  const help =
    'Fields that have the same name in both tables come first; one of them is usually the key. For a chain, Left and Right lead to the tables that are related already.';
  for (;;) {
    const choice = await session.pick({ pages, help, placement: builder.placement });
    if (!choice) return undefined;
    const inParent = builderIn(builder, choice.parent);
    const key = choice.key ?? (await askExpression(inParent));
    const on =
      key &&
      (choice.on ??
        (await chooseChildKey(builder, child, key, compileExpression(key, inParent.scope()).type)));
    if (key && on)
      return { match: 'equal', parent: choice.parent, key, child, on, rules: rulesOf(workspace.settings) };
  }
}

/** Tells the user how many records find a match, which shows a wrong pair of keys at once. */
export async function reportMatches(desk: Desk, child: WorkArea): Promise<void> {
  const row = new RowScope(desk.workspace, desk.area);
  const link = row.links.find(({ alias }) => alias === child.alias)!;
  await desk.session.wait(`Reading ${child.alias}`, link.prepare());
  const { recordCount } = desk.area.table;
  const tried = Math.min(SAMPLE_RECORDS, recordCount);
  let found = 0;
  for (let recno = 1; recno <= tried; recno++) {
    row.cursor.goTo(recno);
    if (!link.locate().isPastEnd) found++;
  }
  const among = `${tried < recordCount ? 'the first ' : ''}${grouped(tried)}`;
  desk.session.notify(
    `Related. ${grouped(found)} of ${among} ${desk.area.alias} records find a ${child.alias} record.`,
  );
}

/** Relates a table to the current one, from popups. Gives the child, or undefined if the user backs out. */
export async function relateTables(builder: Builder, given?: WorkArea): Promise<WorkArea | undefined> {
  const { desk, placement } = builder;
  const { workspace, area } = desk;
  const help = `Pick the table in which each ${area.alias} record is to look up one record, as an order looks up its customer. Areas, Link (/AL) finds the tables and their keys for you.`;
  const areas = workspace.areas.filter((one) => one !== area);
  const choice =
    given ?? (await chooseTable(desk, { title: `Relate to ${area.alias}`, help, placement, areas }));
  if (!choice) return undefined;
  const child = typeof choice === 'string' ? workspace.open(choice) : choice;
  const relation = await chooseKeys(builder, child);
  if (!relation) {
    if (typeof choice === 'string') workspace.close(child);
    return undefined;
  }
  relate(workspace, area, relation);
  await reportMatches(builder.desk, child);
  await desk.shown.refresh();
  return child;
}
