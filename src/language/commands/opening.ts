// These commands open, select, relate and close work areas.
import { basename } from 'node:path';
import { isInZip } from '../../base/files/zip-file.ts';
import { attempt, UserError } from '../../base/user-error.ts';
import { aliasOfFile, isSameFile } from '../../engine/connection.ts';
import { TagKeys } from '../../engine/indexes/tag-keys.ts';
import type { Pointer } from '../../engine/navigation/pointer.ts';
import { TagSequence } from '../../engine/navigation/tag-sequence.ts';
import { recordScope } from '../../engine/rows/record-scope.ts';
import type { Relation } from '../../engine/work-area.ts';
import { compileExpression, type Expression } from '../../query/compile.ts';
import { rulesOf } from '../../query/rules.ts';
import { isBareName } from '../../query/syntax/tree.ts';
import { typedFilter } from '../../workspace/queries.ts';
import { ignoredWords } from '../clauses/appearance.ts';
import { openIndexFiles, readOrder } from '../clauses/orders.ts';
import { commandTable, withoutClauses, type Command } from '../command.ts';
import type { Formula } from '../expressions/formula.ts';
import { checkDriver } from '../language-drivers.ts';
import type { Machine } from '../machine.ts';
import { FLAG, FORMULA, NAMED, optionalName, type Reader } from '../reader.ts';
import { PROGRAM_EXTENSIONS } from '../runtime/loader.ts';
import type { Statement } from '../source/blocks.ts';
import { isQuery } from '../sql/statement-text.ts';
import type { Steps } from '../steps.ts';
import { datumOf } from '../values/datum.ts';
import { eraseUnsavedTables } from './files.ts';
import { readSqlCommand } from './sql.ts';

/** Reads the name of a work area: an alias, a letter, a number, or an expression that gives one of those. */
export function readArea(reader: Reader): () => Steps<number> {
  const { machine } = reader;
  const word = reader.match(/^\w+(?=\s+[A-Za-z]|\s*,|\s*$)/);
  const formula = word === undefined ? reader.formula() : undefined;
  return function* () {
    const { areas } = machine;
    const isAlias = word !== undefined && (areas.named(word.toUpperCase()) ?? word.length === 1);
    const held = word === undefined || isAlias ? undefined : machine.calls.variable(word.toUpperCase());
    return areas.numberOf(formula ? yield* formula.steps() : (held ?? datumOf(word)));
  };
}

/** Gives the pointer of the area that an IN clause names, or else of the selected area. */
export function* pointerIn({ areas }: Machine, area: (() => Steps<number>) | undefined): Steps<Pointer> {
  return areas.required(area && datumOf(yield* area()));
}

function aliasFor({ workspace }: Machine, path: string, number: number, isAgain: boolean): string {
  const own = aliasOfFile(path);
  if (!workspace.areaNamed(own)) return own;
  if (isAgain || !workspace.areaOfFile(path))
    return number <= 10 ? String.fromCharCode(64 + number) : `W${number}`;
  throw new UserError(
    `${basename(path)} is open already, as ${own}. SELECT that, or add AGAIN.`,
    'tableOpen',
  );
}

const USE = {
  IN: readArea,
  ALIAS: NAMED,
  INDEX: (reader: Reader) => reader.list(NAMED),
  ORDER: readOrder,
  AGAIN: FLAG,
  NEW: FLAG,
  EXCLUSIVE: FLAG,
  SHARED: FLAG,
  NOUPDATE: FLAG,
  READONLY: FLAG,
  ...ignoredWords('NOLOG'),
  NOSAVE: FLAG,
};

function readUse(reader: Reader, machine: Machine): Statement {
  // The table's name may follow a clause, or be like one.
  const isLater =
    reader.isDone || /^IN\s|^(SHARED|EXCL\w*)\s+(?!(IN|ALIAS|INDEX|ORDER|AGAIN)\s)/i.test(reader.ahead);
  const first = isLater ? undefined : reader.named();
  const clauses = reader.clauses({ ...USE, operand: () => (first && reader.end(), reader.named()) });
  const {
    operand: table = first,
    IN,
    ALIAS,
    INDEX = [],
    ORDER,
    AGAIN,
    NEW,
    EXCLUSIVE,
    NOUPDATE,
    READONLY,
    NOSAVE,
  } = clauses;
  return function* () {
    const { areas, workspace, folders } = machine;
    const [name, alias] = [yield* optionalName(table), yield* optionalName(ALIAS)];
    const number = IN ? yield* IN() : NEW ? areas.freeNumber : areas.selected;
    const old = areas.at(number);
    if (old) areas.close(old);
    eraseUnsavedTables(machine);
    if (!name) return;
    const path = folders.existing(name, ['.dbf'], 'table');
    const isInTheWay = (other: Pointer): boolean =>
      areas.openedBySql.has(other) &&
      (isSameFile(other.table.path, path) || other.alias === (alias?.toUpperCase() ?? aliasOfFile(path)));
    for (const other of AGAIN ? [] : areas.open.filter(isInTheWay)) areas.close(other);
    const pointer = areas.add(
      workspace.open(path, alias ?? aliasFor(machine, path, number, Boolean(AGAIN))),
      number,
    );
    try {
      checkDriver(machine, pointer.table);
      pointer.isReadOnly = Boolean(NOUPDATE ?? READONLY);
      if (EXCLUSIVE && !pointer.isReadOnly && workspace.access.allows('changeTables') && !isInZip(path))
        pointer.locks.useExclusively();
      yield* openIndexFiles(machine, pointer, INDEX);
      if (ORDER) yield* ORDER(pointer);
      pointer.goToEdge(1);
    } catch (error) {
      areas.close(pointer);
      throw error;
    }
    if (NOSAVE) machine.unsavedTables.add(path);
    if (NEW) areas.select(number);
  };
}

function closeTables(machine: Machine): void {
  const { areas } = machine;
  const failures = [...areas.open].map((pointer) => attempt(() => areas.close(pointer)));
  areas.select(1);
  eraseUnsavedTables(machine);
  const failure = failures.find((one) => one instanceof UserError);
  if (failure) throw failure;
}

function closeAll(machine: Machine): void {
  machine.output.setAlternate(undefined);
  machine.files.closeAll();
  closeTables(machine);
}

function readClose(reader: Reader, machine: Machine): Statement {
  if (reader.isDone) return () => machine.areas.current && machine.areas.close(machine.areas.current);
  const area = readArea(reader);
  return function* () {
    machine.areas.close(yield* pointerIn(machine, area));
  };
}

function readSetFilter(reader: Reader, machine: Machine): Statement {
  reader.expect('TO');
  const { operand: condition, IN } = reader.clauses({ operand: FORMULA, IN: readArea });
  return function* () {
    if (!condition && !machine.areas.current && !IN) return;
    const pointer = yield* pointerIn(machine, IN);
    // The condition is compiled now, so that a fault in it is reported for this line and not for a later SKIP.
    void machine.areas.within(pointer, () => condition?.direct);
    pointer.area.filter = condition && {
      ...typedFilter(machine.workspace, condition.text),
      comparesBy: machine.comparesBy,
    };
    if (pointer.area.filter) machine.ownFilters.add(pointer.area.filter);
  };
}

/** Gives the part of a tag's key that a shorter text is compared with. A saved view or query relates by that part. */
function startOfKey({ source, tag }: TagKeys, sought: Expression | UserError): string {
  const width = sought instanceof UserError ? undefined : sought.width;
  return width && width < tag.keyLength
    ? `LEFT(${source.expression.text}, ${width})`
    : source.expression.text;
}

function relateTo(machine: Machine, key: Formula, child: Pointer): void {
  const { areas, workspace } = machine;
  const parent = areas.here;
  if (child === parent || workspace.routesFrom(child.area).some((route) => route.child === parent.area))
    throw new UserError(
      `${parent.alias} would be related to itself, in a circle. Open the table AGAIN under another alias.`,
    );
  const { sequence } = child;
  const isByNumber = child.area.order.tag === undefined && key.now()?.type === 'N';
  const field =
    isBareName(key.tree) || key.tree.kind === 'name' ? child.table.fieldNamed(key.tree.name) : undefined;
  const on =
    sequence instanceof TagSequence
      ? sequence.keys.source.expression.text
      : isByNumber
        ? 'RECNO()'
        : field?.name;
  if (on === undefined)
    throw new UserError(
      `${child.alias} has no order to find its records by. Give it one with INDEX ON or SET ORDER first.`,
      'noOrder',
    );
  const relation: Relation = {
    match: sequence instanceof TagSequence ? 'prefix' : isByNumber ? 'recno' : 'equal',
    prefix:
      sequence instanceof TagSequence
        ? {
            tag: sequence.keys.tag.name,
            on: startOfKey(
              sequence.keys,
              attempt(() => compileExpression(key.text, recordScope(parent.table))),
            ),
          }
        : undefined,
    parent: parent.area,
    key: key.text,
    child: child.area,
    on,
    rules: rulesOf(workspace.settings),
  };
  workspace.relations = [
    ...workspace.relations.filter((one) => one.parent !== parent.area || one.child !== child.area),
    relation,
  ];
}

function readSetRelation(reader: Reader, machine: Machine): Statement {
  const isOff = reader.expect('TO', 'OFF') === 'OFF';
  const wasAdditive = reader.word('ADDITIVE');
  const readLink = (): { key: Formula | undefined; area: () => Steps<number> } => {
    reader.word('TO');
    const key = isOff ? undefined : reader.formula();
    reader.expect('INTO');
    return { key, area: readArea(reader) };
  };
  const links = reader.isDone ? [] : reader.list(readLink);
  const keepsOthers = isOff || (wasAdditive ?? reader.word('ADDITIVE'));
  return function* () {
    const { areas, workspace } = machine;
    const parent = areas.current?.area;
    for (const pointer of areas.open) pointer.locate();
    if (!keepsOthers) workspace.relations = workspace.relations.filter((one) => one.parent !== parent);
    for (const { key, area } of links) {
      const child = yield* pointerIn(machine, area);
      if (key) relateTo(machine, key, child);
      else
        workspace.relations = workspace.relations.filter(
          (one) => one.parent !== parent || one.child !== child.area,
        );
    }
    if (areas.current) areas.moved(areas.current);
  };
}

function readUnlock(reader: Reader, machine: Machine): Statement {
  const { ALL, IN } = reader.clauses({ ALL: FLAG, IN: readArea });
  return function* () {
    const { open, current } = machine.areas;
    for (const pointer of ALL ? open : IN ? [yield* pointerIn(machine, IN)] : current ? [current] : []) {
      pointer.commit();
      pointer.locks.unlock();
    }
  };
}

/** Makes the reader of a command that may be followed by an ALL that changes nothing, such as CLOSE DATABASES. */
function withOptionalAll(run: (machine: Machine) => void | Steps): Command['read'] {
  return (reader, machine) => {
    reader.word('ALL');
    return () => run(machine);
  };
}

/** The commands for work areas. */
export const OPENING = commandTable({
  USE: {
    usage:
      '[table] [IN area] [ALIAS name] [INDEX file, ...] [ORDER tag] [AGAIN] [EXCLUSIVE] [NOUPDATE] [NOSAVE]',
    help: 'Opens a table in a work area, or closes the one that is there',
    example: ['USE bins ALIAS b; ? ALIAS(), PLACE', 'B Front'],
    read: readUse,
  },
  SELECT: {
    usage:
      'area | columns FROM tables ... [INTO CURSOR | TABLE | ARRAY name | TO FILE file | PRINTER | SCREEN]',
    help: 'Makes a work area the current one; 0 is the first that is free. With FROM, it is a query in SQL',
    example: [
      'SELECT BIN, SUM(QTY) FROM stock GROUP BY BIN INTO CURSOR c; ? SUM_QTY; SELECT stock; ? ALIAS()',
      '5 STOCK',
    ],
    read(reader, { areas }) {
      if (isQuery(reader.ahead)) return readSqlCommand(reader, 'SELECT');
      const area = readArea(reader);
      return function* () {
        areas.select(yield* area());
      };
    },
  },
  CLOSE: {
    usage: '[area]',
    help: 'Closes one table',
    example: ['USE bins IN 2; CLOSE bins; ? USED("bins"), USED("stock")', '.F. .T.'],
    read: readClose,
  },
  'CLOSE DATABASES': {
    synonyms: ['CLOSE TABLES'],
    help: 'Closes every table',
    example: ['USE bins IN 2; CLOSE DATABASES; ? USED(1), USED(2)', '.F. .F.'],
    read: withOptionalAll(closeTables),
  },
  'CLOSE ALL': {
    help: 'Closes every table and file',
    example: ['h = FOPEN("note.txt"); CLOSE ALL; ? USED(), FCLOSE(h)', '.F. .F.'],
    read: withoutClauses(closeAll),
  },
  'CLEAR ALL': {
    help: 'Closes every table, and removes every variable and window',
    example: ['n = 1; CLEAR ALL; ? USED(), TYPE("n")', '.F. U'],
    read: withoutClauses((machine) => {
      closeAll(machine);
      machine.calls.memory.clear();
      const { desktop } = machine.output;
      for (const pane of [...desktop.windows.values()]) desktop.release(pane);
    }),
  },
  'CLOSE PROCEDURE': {
    usage: '[file]',
    help: 'Forgets the procedures of one file, or of all. Their classes stay',
    example: ['SET PROCEDURE TO lib; ? TYPE("twice(1)"); CLOSE PROCEDURE; ? TYPE("twice(1)")', 'N U'],
    read(reader, machine) {
      const name = reader.isDone ? undefined : reader.named();
      return function* () {
        const path = name && machine.folders.find(yield* name(), PROGRAM_EXTENSIONS);
        // The later dBASE counts who has asked for a file, so one that is named may still be needed.
        if (!name || !machine.calls.file.isModern)
          machine.loader.closeLibraries((file) => !name || file.path === path);
      };
    },
  },
  'SET FILTER': {
    usage: 'TO [condition]',
    help: 'Hides the records that fail a condition, from the next move on',
    example: ['SET FILTER TO QTY > 2; GO TOP; ? ITEM', 'Fins'],
    read: readSetFilter,
  },
  'SET RELATION': {
    usage: 'TO [key INTO area, ...] [ADDITIVE] | OFF INTO area',
    help: 'Makes other areas follow this one',
    example: ['USE bins IN 2 ORDER BIN; SET RELATION TO BIN INTO bins; SKIP; ? bins->PLACE', 'Back'],
    read: readSetRelation,
  },
  UNLOCK: {
    usage: '[ALL | IN area]',
    help: 'Writes the changes in hand, and frees the locks of RLOCK() and FLOCK()',
    example: ['? RLOCK(); UNLOCK; ? ISRLOCKED()', '.T. .F.'],
    read: readUnlock,
  },
  FLUSH: {
    synonyms: ['COMMIT'],
    help: 'Writes the changes in hand',
    example: ['REPLACE ITEM WITH "Rope"; FLUSH; ? "Rope" $ FILETOSTR("stock.dbf")', '.T.'],
    read: withOptionalAll(({ areas }) => areas.commit()),
  },
});
