// These commands let the user edit records in the program's own format, and put a record in the middle of a table.
import { attempt, UserError } from '../../base/user-error.ts';
import { insertBlank } from '../../engine/changes/insert-record.ts';
import { RANGE, Walker, type Range } from '../clauses/walker.ts';
import { commandTable, type Command } from '../command.ts';
import { FormatEditor } from '../input/format-editor.ts';
import { runCommand } from '../interpreter.ts';
import type { Machine } from '../machine.ts';
import { FLAG, FORMULA, FORMULAS, Reader } from '../reader.ts';
import type { Statement } from '../source/blocks.ts';
import type { Steps } from '../steps.ts';
import { runTableJob } from './indexes.ts';

const EDIT = {
  ...RANGE,
  operand: FORMULA,
  FIELDS: FORMULAS,
  NOEDIT: FLAG,
  NOMODIFY: FLAG,
  NOAPPEND: FLAG,
  NODELETE: FLAG,
  NOMENU: FLAG,
  NOCLEAR: FLAG,
  NOINIT: FLAG,
  NOFOLLOW: FLAG,
};

function usesFormat({ dialect, entries }: Machine): boolean {
  return dialect.editsByFormat && entries.format !== undefined;
}

/**
 * With no scope, EDIT starts at the current record and can go anywhere. With one, it keeps to the records in it.
 * `isOnlyStart` says that the scope's record number is only the place to start at.
 */
function* editByFormat(machine: Machine, range: Range, isReadOnly: boolean, isOnlyStart: boolean): Steps {
  const pointer = machine.areas.here;
  const editor = new FormatEditor(machine);
  const isFree = Object.keys(range).length === Number(isOnlyStart);
  if (isFree && isOnlyStart) yield* (yield* Walker.begin(machine, range, 'all')).find();
  const walker = isFree ? Walker.over(pointer) : yield* Walker.begin(machine, range, 'all');
  const visited: number[] = [];
  while (yield* walker.find()) {
    let departure = yield* editor.edit(isReadOnly);
    visited.push(pointer.recordNumber);
    for (let back = 0; !isFree && (departure === 'previous' || (departure === 'next' && back > 0));) {
      back += departure === 'previous' ? 1 : -1;
      if (back >= visited.length) return;
      pointer.goTo(visited.at(-1 - back)!);
      departure = yield* editor.edit(isReadOnly);
    }
    if (departure === 'previous') pointer.skip(-1);
    const goesOn = departure === 'previous' ? !pointer.isAtStart : departure === 'next' && walker.advance();
    if (!goesOn) return;
  }
}

/** Gives EDIT or APPEND a second meaning, for when a format file is open. `read` is the command's usual reader. */
export function orByFormat(kind: 'edit' | 'append', read: Command['read']): Command['read'] {
  return (reader, machine) => {
    const other = new Reader(machine, reader.line, reader.ahead);
    const clauses = machine.dialect.editsByFormat ? attempt(() => other.clauses(EDIT)) : undefined;
    if (!clauses || clauses instanceof UserError) return read(reader, machine);
    const usual = attempt(() => {
      const statement = read(reader, machine);
      reader.end();
      return statement;
    });
    reader.rest();
    const { ALL, REST, NEXT, FOR, WHILE, operand, RECORD = operand, NOEDIT, NOMODIFY } = clauses;
    const range = Object.fromEntries(
      Object.entries({ ALL, REST, NEXT, FOR, WHILE, RECORD }).filter(([, one]) => one),
    );
    return () => {
      if (usesFormat(machine))
        return kind === 'append'
          ? new FormatEditor(machine).append()
          : editByFormat(
              machine,
              range,
              Boolean(NOEDIT ?? NOMODIFY),
              operand !== undefined && machine.dialect.editsOnFromNumber,
            );
      if (usual instanceof UserError) throw usual;
      return usual();
    };
  };
}

/** Reads INSERT. As in dBASE, the record is added at the end if an index sets the order. */
function readInsertRecord(reader: Reader, machine: Machine): Statement {
  const { BEFORE, BLANK } = reader.clauses({ BEFORE: FLAG, BLANK: FLAG, NOORGANIZE: FLAG });
  return function* () {
    const pointer = machine.areas.here;
    pointer.checkWritable();
    machine.areas.commit();
    const recno = pointer.recordNumber + (BEFORE ? 0 : 1);
    const addBlank = function* (): Steps {
      if (pointer.area.order.tag !== undefined || recno > pointer.recordCount) return pointer.append();
      yield* runTableJob(machine, pointer, insertBlank(machine.workspace, pointer.table, recno));
      for (const one of [pointer, ...pointer.othersOnFile]) one.refresh(true);
      pointer.goTo(recno);
    };
    if (!BLANK && usesFormat(machine)) return yield* new FormatEditor(machine).insert(addBlank);
    yield* addBlank();
    if (!BLANK) yield* runCommand(machine, 'EDIT');
  };
}

/** The command that puts a record among the others. */
export const INSERTING = commandTable({
  INSERT: {
    usage: '[BEFORE] [BLANK]',
    help: 'Adds a record after the current one, and moves the later ones down. Without BLANK, it is shown for editing',
    example: ['INSERT BLANK; REPLACE ITEM WITH "Rope"; LIST OFF ITEM', 'ITEM Mask Rope Fins Tank'],
    read: readInsertRecord,
  },
});
