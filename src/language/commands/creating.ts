// CREATE makes a table from a list of fields in the command, from a list in another table, or in the designer.
import { refuseExisting } from '../../base/files/new-files.ts';
import { finish, stepless } from '../../base/job.ts';
import { UserError } from '../../base/user-error.ts';
import { counted } from '../../base/wording.ts';
import { stated } from '../../data/code-pages/choice.ts';
import { FAMILIES, type TableFamily } from '../../data/structure/families.ts';
import {
  checkDesign,
  checkedName,
  mostDecimals,
  type FieldDesign,
} from '../../data/structure/field-design.ts';
import { recordScope } from '../../engine/rows/record-scope.ts';
import { scan } from '../../engine/rows/scan.ts';
import { hasNode } from '../../engine/sql/bound-trees.ts';
import { createTable } from '../../engine/structure/restructure.ts';
import { writeFields } from '../../engine/structure/write-rows.ts';
import { findField } from '../../query/find-name.ts';
import { literalOf } from '../../query/syntax/print-tree.ts';
import { commandTable, withoutClauses, type Command } from '../command.ts';
import { Formula, valuesOf } from '../expressions/formula.ts';
import { withExtension } from '../files/folders.ts';
import type { Machine } from '../machine.ts';
import { NAMED, type Named, type Reader } from '../reader.ts';
import type { Statement } from '../source/blocks.ts';
import { LONGEST_NAME, openSqlCursor, type CursorField } from '../sql/sql-cursors.ts';
import type { Steps } from '../steps.ts';
import { asTagged, asText, asWhole } from '../values/datum.ts';
import { EXTENDED, replacingTable } from './new-tables.ts';
import { checkMayDesign } from './options.ts';
import { arrayNamed } from './scatter.ts';

const TYPE_WORDS: Readonly<Record<string, string>> = {
  CHAR: 'C', CHARACTER: 'C', VARCHAR: 'C', NUMERIC: 'N', DECIMAL: 'N', FLOAT: 'F', DATE: 'D', LOGICAL: 'L', BOOLEAN: 'L',
  MEMO: 'M', INT: 'I', INTEGER: 'I', SMALLINT: 'I', DATETIME: 'T', CURRENCY: 'Y', DOUBLE: 'B',
}; // prettier-ignore

/** Checks the wanted fields against a kind of table, and gives each the size that its type fixes. */
function checkedFields(wanted: readonly FieldDesign[], family: TableFamily): FieldDesign[] {
  const fields: FieldDesign[] = [];
  for (const { name: typed, type, length, decimals, isNullable, isUntranslated } of wanted) {
    const offer = family.types.find((one) => one.type === type);
    if (!offer)
      throw new UserError(`${typed} has the type ${type}, which no table has. Use C, N, D, L or M.`);
    const field = {
      name: checkedName(typed, fields, family),
      type,
      length: offer.mostLength ? length : offer.length,
      decimals: offer.takesDecimals ? decimals : 0,
      isNullable,
      isUntranslated,
    };
    if (!(
      field.length >= 1 &&
      field.length <= (offer.mostLength ?? Infinity) &&
      field.decimals >= 0 &&
      field.decimals <= mostDecimals(field)
    ))
      throw new UserError(
        `${field.name} cannot be ${length} wide with ${counted(decimals, 'decimal')}. Check its size.`,
      );
    fields.push(field);
  }
  return fields;
}

/** Makes and opens a table of the dialect's own kind, or else of the oldest kind that has the types of all the fields. */
function* create(machine: Machine, name: string, wanted: readonly FieldDesign[]): Steps {
  const { calls, workspace, areas } = machine;
  const families: readonly TableFamily[] = [
    FAMILIES[machine.dialect.tableFamily],
    FAMILIES.foxpro,
    FAMILIES.vfp,
  ];
  const takesAll = ({ types, takesNull }: TableFamily): boolean =>
    wanted.every(
      ({ type, isNullable }) => (takesNull ?? !isNullable) && types.some((offer) => offer.type === type),
    );
  const family = families.find(takesAll) ?? FAMILIES.vfp;
  const fields = checkedFields(wanted, family);
  const old = areas.current;
  if (old) areas.close(old);
  yield* replacingTable(machine, name, function* (path, replaces) {
    yield* createTable(
      workspace,
      path,
      fields,
      family,
      (calls.file.codePage ?? machine.codePage).name,
      replaces,
    );
    areas.add(workspace.open(path), areas.selected).goToEdge(1);
  });
}

/** Reads the name of a table that parentheses may follow. It is bare, in quotes, or an expression in parentheses. */
export function readTableName(reader: Reader): Named {
  const written = reader.match(/^[^\s("'[][^\s(]*/);
  const quoted =
    written === undefined ? reader.match(/^("[^"]*"|'[^']*'|\(([^()]|\([^()]*\))*\))/) : undefined;
  if (!written && !quoted) throw reader.missing('A name');
  return function* () {
    return written ?? asText(yield* reader.machine.formula(quoted!).steps()).trim();
  };
}

/** Reads NULL or NOT NULL after a field's type. */
function readNullable(reader: Reader): boolean {
  return reader.match(/^(NOT\s+)?NULL\b/i)?.toUpperCase() === 'NULL';
}

/** Gives the text of a default. One that reads a variable is worked out now, as the cursor may outlive the variable. */
function defaultText(formula: Formula): string {
  if (!hasNode(formula.tree, ({ kind }) => kind === 'name' || kind === 'construct')) return formula.text;
  const value = formula.now();
  return value ? literalOf(asTagged(value).type, asTagged(value).value) : '.NULL.';
}

function readField(reader: Reader, takesDefault: boolean): () => Steps<CursorField> {
  const [name, word] = [reader.match(/^("\w+"|'\w+')/)?.slice(1, -1) ?? reader.name(), reader.name()];
  const sizes = reader.sign('(') ? reader.formulas() : [];
  if (sizes.length > 0) reader.expectSign(')');
  const isNullableFirst = readNullable(reader);
  const usual = takesDefault && reader.word('DEFAULT') ? reader.formula() : undefined;
  const isUntranslated = reader.word('NOCPTRANS') !== undefined;
  const isNullable = isNullableFirst || readNullable(reader);
  return function* () {
    const [length = 10, decimals = 0] = (yield* valuesOf(sizes)).map(asWhole);
    return {
      name,
      type: TYPE_WORDS[word] ?? word,
      length,
      decimals,
      isNullable,
      isUntranslated,
      default: usual && defaultText(usual),
    };
  };
}

/** Gives the fields that an array describes, in the columns that AFIELDS() fills. */
function fieldsInArray(machine: Machine, name: string): FieldDesign[] {
  const list = arrayNamed(machine, name);
  const width = list.columns || list.items.length;
  if (width < 4)
    throw new UserError(`${name} needs four columns: the name, the type, the width and the decimals.`);
  return Array.from({ length: list.items.length / width }, (_, row) => {
    const [named, typed, length, decimals, takesNull] = list.items.slice(row * width, (row + 1) * width);
    return {
      name: asText(named),
      type: asText(typed).trim().toUpperCase(),
      length: asWhole(length),
      decimals: asWhole(decimals),
      isNullable: takesNull?.value === true,
    };
  });
}

/** Reads the name and the fields of CREATE TABLE or CREATE CURSOR. */
function readNewTable(
  reader: Reader,
  isCursor: boolean,
): () => Steps<{ name: string; designs: CursorField[] }> {
  const named = readTableName(reader);
  reader.word('FREE');
  const array = reader.match(/^FROM\s+ARRAY\b/i) && reader.name();
  if (!array) reader.expectSign('(');
  const fields = array ? [] : reader.list(() => readField(reader, isCursor));
  if (!array) reader.expectSign(')');
  return function* () {
    const name = yield* named();
    const designs: CursorField[] = array ? fieldsInArray(reader.machine, array) : [];
    for (const field of fields) designs.push(yield* field());
    return { name, designs };
  };
}

function readCreateCursor(reader: Reader, machine: Machine): Statement {
  const described = readNewTable(reader, true);
  const family = { ...FAMILIES.vfp, most: { ...FAMILIES.vfp.most, nameLength: LONGEST_NAME } };
  return function* () {
    const { name, designs } = yield* described();
    const fields = checkedFields(designs, family).map((field, index) => ({
      ...field,
      default: designs[index]!.default,
    }));
    const encoding = stated(machine.calls.file.codePage ?? machine.codePage, 'header');
    checkDesign(fields, family);
    yield* openSqlCursor(machine, name, fields, (path, stored) =>
      writeFields({ path }, stored, FAMILIES.vfp, encoding, () => stepless(() => undefined)),
    );
  };
}

/** FoxPro opens the new table in a free area, and the later dBASE leaves it closed. */
function readCreateTable(reader: Reader, machine: Machine): Statement {
  const described = readNewTable(reader, false);
  return function* () {
    const { calls, areas } = machine;
    const { selected } = areas;
    const { name, designs } = yield* described();
    if (areas.current) areas.select(areas.freeNumber);
    yield* create(machine, name, designs);
    if (!calls.file.isModern) return;
    if (areas.current) areas.close(areas.current);
    areas.select(selected);
  };
}

function describedFields({ workspace, folders, areas }: Machine, name: string): FieldDesign[] {
  areas.commit();
  const { table } = workspace.openApart(folders.existing(name, ['.dbf'], 'table'), '');
  try {
    const scope = recordScope(table);
    const [named, typed, long, places] = ['NAME', 'TYPE', 'LEN', 'DEC'].map(
      (part) => findField(scope, scope.current, `FIELD_${part}`).reader.value,
    );
    const fields: FieldDesign[] = [];
    const { cursor } = scope;
    const visit = (): void => {
      const [type, length, decimals] = [
        String(typed!(cursor)).trim().toUpperCase(),
        Number(long!(cursor)),
        Number(places!(cursor)),
      ];
      fields.push({
        name: String(named!(cursor)),
        type,
        length: type === 'C' ? length + 256 * decimals : length,
        decimals,
        isNullable: false,
      });
    };
    finish(scan({ cursor, hidesDeleted: true, visit }));
    return fields;
  } finally {
    table.close();
  }
}

function readCreate(reader: Reader, machine: Machine): Statement {
  const table = reader.named();
  const { FROM } = reader.clauses({ FROM: NAMED });
  return function* () {
    const name = yield* table();
    if (FROM) return yield* create(machine, name, describedFields(machine, yield* FROM()));
    // Clipper has no designer, and means by this an empty list of fields to fill in.
    if (!machine.calls.isAtPrompt) return yield* create(machine, name, EXTENDED);
    checkMayDesign(machine);
    const path = machine.folders.pathOf(withExtension(name, '.dbf'));
    refuseExisting(path);
    yield* machine.user.onScreens('CREATE', (screens) => screens.design(path));
  };
}

/**
 * Wraps the reader of a command such as CREATE REPORT, whose second word may also be a table's name. It is one where FROM or
 * an extension follows, where it is cut short and stands alone, and in Clipper, which had no designers.
 */
export function orNewTable(keyword: string, read: Command['read']): Command['read'] {
  return (reader, machine) => {
    const [, word = '', rest = ''] = /^\w+\s+(\w+)(.*)$/s.exec(reader.text) ?? [];
    const isAlone = rest.trim() === '' && (word.toUpperCase() !== keyword || machine.dialect.isClipper);
    if (!isAlone && !/^(\S|\s+FROM\s)/i.test(rest)) return read(reader, machine);
    reader.restart();
    reader.match(/^\w+/);
    return readCreate(reader, machine);
  };
}

/** The commands that make a table or change its structure. */
export const CREATING = commandTable({
  CREATE: {
    usage: 'table [FROM list]',
    help: 'Makes a table from the list of COPY STRUCTURE EXTENDED. Without one, the dot prompt opens the designer, and a program makes an empty list',
    example: ['COPY STRUCTURE EXTENDED TO s; CREATE t FROM s; ? ALIAS(), FIELD(2), RECCOUNT()', 'T QTY 0'],
    read: readCreate,
  },
  'CREATE TABLE': {
    synonyms: ['CREATE DBF'],
    usage: 'table (name type[(width [, decimals])] [NULL], ...) | FROM ARRAY array',
    help: 'Makes a table with these fields, and opens it',
    example: ['CREATE TABLE t (NAME C(9), BORN D); ? ALIAS(), FSIZE("NAME"), TYPE("BORN")', 'T 9 D'],
    read: readCreateTable,
  },
  'CREATE CURSOR': {
    usage: 'alias (name type[(width [, decimals])] [NULL] [DEFAULT value], ...) | FROM ARRAY array',
    help: 'Makes a temporary table and selects it. It is gone when it is closed',
    example: [
      'CREATE CURSOR t (CUSTOMER_NAME C(9)); INSERT INTO t VALUES ("Ada"); ? ALIAS(), CUSTOMER_NAME',
      'T Ada',
    ],
    read: readCreateCursor,
  },
  'MODIFY STRUCTURE': {
    help: 'Opens the table designer',
    example: ['MODIFY STRUCTURE; ? FCOUNT()', '4', '{Esc}'],
    read: withoutClauses((machine) => {
      checkMayDesign(machine);
      machine.areas.here.checkWritable();
      return machine.user.onScreens('MODIFY STRUCTURE', (screens) => screens.design(undefined));
    }),
  },
});
