// CREATE TABLE, from a list of columns or from the rows of a query.
import { basename, dirname, isAbsolute, join, resolve } from 'node:path';
import { findFile } from '../../base/files/find-file.ts';
import { refuseExisting } from '../../base/files/new-files.ts';
import { stage, type Job } from '../../base/job.ts';
import { trimBlanks } from '../../base/value.ts';
import { counted } from '../../base/wording.ts';
import { codePageNamed } from '../../data/code-pages/code-page.ts';
import { encodedText } from '../../data/field-types/text.ts';
import { textLengthOf } from '../../data/field.ts';
import type { Header } from '../../data/header.ts';
import { buildHeader, isMemoDesign } from '../../data/structure/build-header.ts';
import type { TableFamily } from '../../data/structure/families.ts';
import { checkDesign, checkedName, type FieldDesign } from '../../data/structure/field-design.ts';
import { withTableExtension, writeNewTable } from '../../data/structure/new-table.ts';
import { Table } from '../../data/table.ts';
import { blankRecord, PLAIN_WRITING } from '../../data/writing/records.ts';
import { checkConstraints } from '../../engine/constraints/check-constraints.ts';
import { constraintsPathOf, NO_CONSTRAINTS } from '../../engine/constraints/constraints-file.ts';
import { checkKeyTypes, keyFieldsCounter } from '../../engine/constraints/foreign-keys.ts';
import { fieldColumn, storedFieldOf, type Column } from '../../engine/rows/columns.ts';
import { recordScope } from '../../engine/rows/record-scope.ts';
import { scan } from '../../engine/rows/scan.ts';
import { createTable } from '../../engine/structure/restructure.ts';
import { fieldNames } from '../../exchange/import/field-names.ts';
import type { ColumnDefinition, Constraint, CreateTable } from '../../query/sql/change-statement.ts';
import type { Named, Query } from '../../query/sql/query.ts';
import {
  existingPath,
  faultAt,
  outcomeOf,
  placed,
  type ChangeContext,
  type SqlOutcome,
} from './change-context.ts';
import { familyFor, fitted, storageOf, WIDEST_NUMBER, type Storage } from './column-types.ts';
import { createRulesFile, parsedSections } from './rules-file.ts';
import { givenOf, storedValue } from './stored-value.ts';
import { TableRules, takesNull, withSections, type NewSection } from './table-rules.ts';

const USUAL_CODE_PAGE = 'cp1252';
/** A calculated number with more decimals than this is kept as a double, which leaves room for its whole part. */
const MOST_FIXED_DECIMALS = 6;

/** Gives the path that a new table of this name is to have. */
export function newPathOf({ folder }: ChangeContext, { name }: Named): string {
  return withTableExtension(isAbsolute(name) ? name : join(folder, name));
}

/** Gives the field for a column's definition. Its name must differ from those of `others`. */
export function designOfColumn(
  context: ChangeContext,
  column: ColumnDefinition,
  constraints: readonly Constraint[],
  family: TableFamily,
  others: readonly FieldDesign[],
): FieldDesign {
  const name = placed(context, column, () => checkedName(column.name, others, family));
  const storage = placed(context, column.type, () => {
    const wanted = storageOf(column.type, context.isFoxPro);
    return fitted(column.isCounter ? { ...wanted, type: '+' } : wanted, family);
  });
  const isNullable =
    family.takesNull === true && storage.type !== '+' && takesNull(context, column, constraints);
  return { name, ...storage, isNullable };
}

function plannedTable(header: Header, codePage: string): Table {
  const encoding = {
    page: codePageNamed(codePage),
    source: 'chosen' as const,
    nameSoFar: () => codePage,
    resolve() {},
  };
  return new Table({ header, encoding, longNames: [], onWarning: () => undefined, isPlanned: true });
}

function chosenPageOf({ newTable, workspace }: ChangeContext): string | undefined {
  const name = newTable?.codePage ?? workspace.options.encoding;
  return name && codePageNamed(name).name;
}

/** Warns of a table that had to do without NULL. */
function warnOfFamily(
  { workspace, newTable }: ChangeContext,
  path: string,
  family: TableFamily,
  fields: readonly FieldDesign[],
): void {
  const reason = newTable?.family
    ? ''
    : ', since it has more than 255 columns or a name of more than 10 letters';
  if (!family.takesNull && fields.some(({ type }) => 'CM'.includes(type)))
    workspace.warn(
      `${basename(path)} is a ${family.title} table${reason}. Such a table stores NULL text as empty text.`,
    );
}

function checkParent(context: ChangeContext, planned: Table, path: string, [, values]: NewSection): void {
  const [section] = parsedSections(path, [['parent', values]]);
  const { table: name = '', key = '', on = '' } = values;
  const isOwn = withTableExtension(name) === basename(path);
  const parent = isOwn
    ? planned
    : context.workspace.openApart(
        existingPath(context, { name: join(dirname(resolve(path)), name), at: 0 }),
        '',
      ).table;
  try {
    checkKeyTypes(
      { section: section!, key, on },
      keyFieldsCounter(parent, on, section!),
      keyFieldsCounter(planned, key, section!),
    );
  } finally {
    if (!isOwn) parent.close();
  }
}

function* fromColumns(context: ChangeContext, statement: CreateTable, path: string): Job {
  const { workspace, text, isTrial } = context;
  const { columns, constraints } = statement;
  const family = context.newTable?.family ?? familyFor(columns.map(({ name }) => name));
  const fields: FieldDesign[] = [];
  for (const column of columns) fields.push(designOfColumn(context, column, constraints, family, fields));
  checkDesign(fields, family);
  const codePage =
    chosenPageOf(context) ?? (codePageNamed(USUAL_CODE_PAGE).encode(text) ? USUAL_CODE_PAGE : 'utf-8');
  const header = buildHeader(fields, family, codePage);
  const planned = plannedTable(header, codePage);
  const sections = new TableRules(context, planned, path).sectionsOf(statement);
  const own = parsedSections(path, sections).filter(({ name }) => name !== 'parent');
  checkConstraints(workspace.access, planned, own, workspace.settings);
  for (const section of sections) if (section[0] === 'parent') checkParent(context, planned, path, section);
  warnOfFamily(context, path, family, fields);
  if (isTrial) return;
  // The rules are written first, so that the table is never there without them.
  const rulesPath = sections.length > 0 ? constraintsPathOf(path) : undefined;
  if (rulesPath) createRulesFile(context, rulesPath, withSections(NO_CONSTRAINTS, sections));
  let isMade = false;
  try {
    yield* createTable(workspace, path, fields, family, codePage);
    isMade = true;
  } finally {
    if (rulesPath && !isMade) workspace.access.files.remove(rulesPath);
  }
}

/** Gives the field that holds a column's values. `longest` is the most bytes that any of its texts takes. */
function storageOfResult(column: Column, longest: number): Storage {
  const { type, decimals, isBinary } = column;
  const field = storedFieldOf(column);
  if (type === 'C') {
    if (isBinary || field?.kind.isMemo) return { type: isBinary ? 'W' : 'M', length: 0, decimals: 0 };
    const length = Math.max(1, longest, field ? textLengthOf(field) : 0);
    return { type: field?.kind.isPlainText ? 'C' : 'V', length, decimals: 0 };
  }
  if (type !== 'N') return { type, length: 0, decimals: 0 };
  if (
    field &&
    'NF'.includes(field.type) &&
    field.length <= WIDEST_NUMBER &&
    field.decimals <= Math.max(0, field.length - 2)
  )
    return { type: 'N', length: field.length, decimals: field.decimals };
  if (field?.kind.title === 'integer' && field.length <= 4 && field.decimals === 0)
    return { type: 'I', length: 4, decimals: 0 };
  const isDouble = field?.kind.title === 'double' || decimals === undefined || decimals > MOST_FIXED_DECIMALS;
  return isDouble ? { type: 'B', length: 8, decimals: 0 } : { type: 'N', length: WIDEST_NUMBER, decimals };
}

/** The rows are stored first, and then read twice: to measure their text, and to write them. */
function* fromQuery(context: ChangeContext, query: Query, path: string): Job<number> {
  const { isTrial } = context;
  const rows = yield* context.select(query);
  const { table: stored } = yield* rows.stored();
  try {
    const scope = recordScope(stored);
    const columns = stored.fields.map((field) => fieldColumn(scope.current, field));
    const eachRow = (visit: () => void): Job => scan({ cursor: scope.cursor, hidesDeleted: false, visit });
    const page = codePageNamed(chosenPageOf(context) ?? stored.codePage.name);
    const longest = columns.map(() => 0);
    yield* stage(
      0,
      0.5,
      eachRow(() => {
        for (const [index, { type, isBinary, expression }] of columns.entries()) {
          const text = type === 'C' && !isBinary && (expression.value() as string | null);
          if (text) longest[index] = Math.max(longest[index]!, encodedText(trimBlanks(text), page).length);
        }
      }),
    );
    const headings = rows.columns.map(({ name }) => name);
    const family =
      context.newTable?.family ?? familyFor(headings.map((name) => (/^\w+$/.test(name) ? name : '')));
    const fields = fieldNames(headings, family.most.nameLength).map((name, index) => ({
      name,
      ...fitted(storageOfResult(rows.columns[index]!, longest[index]!), family),
      isNullable: family.takesNull === true,
    }));
    checkDesign(fields, family);
    warnOfFamily(context, path, family, fields);
    if (isTrial) return stored.recordCount;
    const header = buildHeader(fields, family, page.name);
    const planned = plannedTable(header, page.name);
    const blank = blankRecord(header, planned.fields);
    const record = { bytes: Buffer.from(blank), at: 0, recno: 0 };
    const memo = fields.some(isMemoDesign) ? family.memo : undefined;
    return yield* stage(
      0.5,
      1,
      writeNewTable({ path, header, memo, codePage: page.name }, (image) => {
        const writing = { ...PLAIN_WRITING, addMemo: image.addMemo };
        return eachRow(() => {
          blank.copy(record.bytes);
          for (const [index, field] of planned.fields.entries())
            field.write(record, storedValue(givenOf(columns[index]!), field, planned, false), writing);
          image.add(record);
        });
      }),
    );
  } finally {
    stored.close();
  }
}

/** Runs CREATE TABLE. The table appears whole or not at all. */
export function* createSqlTable(context: ChangeContext, statement: CreateTable): Job<SqlOutcome> {
  const { table, mayExist, query } = statement;
  const path = newPathOf(context, table);
  const existing = findFile(path);
  if (existing && mayExist) return { message: `${basename(existing)} exists already.`, count: 0 };
  if (existing)
    throw faultAt(
      context,
      table,
      `${basename(existing)} exists already. Choose another name, or drop it first.`,
      'fileExists',
    );
  if (!context.isTrial) context.workspace.access.checkNewTable(path);
  refuseExisting(constraintsPathOf(path));
  if (!query)
    return (yield* fromColumns(context, statement, path), outcomeOf(context, basename(path), 'created'));
  const count = yield* fromQuery(context, query, path);
  return outcomeOf(context, basename(path), `created with ${counted(count, 'record')}`, count);
}
