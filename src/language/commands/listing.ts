import { basename, resolve } from 'node:path';
import { stepless } from '../../base/job.ts';
import { counted, grouped } from '../../base/wording.ts';
import { ownLongName } from '../../data/database-container.ts';
import { memoBlock } from '../../data/field-types/memos.ts';
import { outputName } from '../../engine/field-names.ts';
import { describeTag } from '../../engine/indexes/table-tags.ts';
import type { Pointer } from '../../engine/navigation/pointer.ts';
import { describeTable, factsOf } from '../../engine/table-facts.ts';
import { DESTINATION, sentTo } from '../clauses/destination.ts';
import { tagsInOrder } from '../clauses/orders.ts';
import { eachRecord, RANGE, type Range } from '../clauses/walker.ts';
import { commandTable, type Command } from '../command.ts';
import type { Formula } from '../expressions/formula.ts';
import type { Machine } from '../machine.ts';
import { FLAG, FORMULAS, optionalName, type Reader } from '../reader.ts';
import type { Statement } from '../source/blocks.ts';
import type { Steps } from '../steps.ts';
import { ACTIVE_SWITCHES } from '../switches.ts';
import { fieldDatum } from '../tables/field-values.ts';
import { datumOf, printedText, type Datum } from '../values/datum.ts';
// LIST and DISPLAY print records, and describe tables, work areas and folders.

interface ListColumn {
  readonly title: string;
  readonly value: () => Datum;
}

const NUMBER_TITLE = 'Record#';

/** Makes the columns for a LIST that names none. A memo's column shows only whether the memo is there. */
function fieldColumns(pointer: Pointer): ListColumn[] {
  return pointer.table.fields.map((field) => {
    const value = (): Datum => fieldDatum(field, pointer.locate());
    const mark = (): Datum =>
      datumOf(field.kind.isMemo && memoBlock(field, pointer.locate()) === 0 ? 'memo' : 'Memo');
    return {
      title: ownLongName(pointer.table, field) ?? outputName(pointer.table, field),
      value: field.kind.isMemo || field.kind.isBinary ? mark : value,
    };
  });
}

/** Prints the records of a range in columns, with the values of `formulas` or else all the fields. */
export function* listRecords(
  machine: Machine,
  range: Range,
  formulas: readonly Formula[] | undefined,
  isNumbered: boolean,
  usual: 'all' | 'one',
): Steps {
  const { output, settings, areas } = machine;
  const pointer = areas.here;
  const columns =
    formulas?.map((formula) => ({ title: formula.text, value: () => formula.now() })) ??
    machine.fieldsList.shown?.map(({ title, value }) => ({ title, value: () => value.now() })) ??
    fieldColumns(pointer);
  let widths: number[] | undefined;
  const printRow = (lead: string, cells: readonly string[], values: readonly Datum[]): void => {
    const padded = cells.map((cell, index) =>
      values[index]?.type === 'N' ? cell.padStart(widths![index]!) : cell.padEnd(widths![index]!),
    );
    output.printLine((lead + padded.join(' ')).trimEnd());
  };
  const visit = (): void => {
    const values = columns.map(({ value }) => value());
    const cells = values.map((value) => printedText(value, settings));
    const hasHeading = !widths && settings.headings;
    widths ??= columns.map(({ title }, index) =>
      Math.max(settings.headings ? title.length : 0, cells[index]!.length > 254 ? 0 : cells[index]!.length),
    );
    if (hasHeading)
      printRow(
        isNumbered ? `${NUMBER_TITLE}  ` : ' ',
        columns.map(({ title }) => title),
        values,
      );
    const number = isNumbered ? `${String(pointer.recordNumber).padStart(NUMBER_TITLE.length)} ` : '';
    printRow(number + (pointer.locate().isDeleted ? '*' : ' '), cells, values);
  };
  yield* eachRecord(machine, range, visit, usual);
}

function listing(usual: 'all' | 'one'): Command['read'] {
  return (reader, machine) => {
    const {
      FIELDS,
      operand = FIELDS,
      OFF,
      TO,
      NOCONSOLE,
      ...range
    } = reader.clauses({ ...RANGE, ...DESTINATION, FIELDS: FORMULAS, OFF: FLAG, operand: FORMULAS });
    return () => sentTo(machine, { TO, NOCONSOLE }, () => listRecords(machine, range, operand, !OFF, usual));
  };
}

function showing(linesOf: (machine: Machine) => Steps<readonly string[]>): Command['read'] {
  return (reader, machine) => {
    const destination = reader.clauses(DESTINATION);
    return () =>
      sentTo(machine, destination, function* () {
        for (const line of yield* linesOf(machine)) machine.output.printLine(line);
      });
  };
}

function* structureLines({ workspace, areas }: Machine): Steps<string[]> {
  const { table } = areas.here;
  areas.commit(true);
  return describeTable(table, yield* factsOf(workspace, table)).split('\n');
}

function statusLines(machine: Machine): string[] {
  const { loader, areas, workspace, switches, folders } = machine;
  const tables = areas.open.flatMap((pointer) => {
    const { area, number, table } = pointer;
    return [
      `${pointer === areas.current ? '>' : ' '} ${number}  ${area.alias}  ${table.path}, ${pointer.isAtEnd ? 'past the last' : `on record ${grouped(pointer.recordNumber)}`} of ${grouped(pointer.recordCount)}`,
      ...tagsInOrder(machine, pointer).map(
        (tag) => `     ${tag.name === area.order.tag ? 'Order' : 'Index'} ${tag.name}: ${describeTag(tag)}`,
      ),
      ...(area.filter ? [`     Filter: ${area.filter.query.condition}`] : []),
      ...workspace.relations
        .filter(({ parent }) => parent === area)
        .map(({ key, child }) => `     Relation: ${key} INTO ${child.alias}`),
    ];
  });
  const on = [...switches].filter(([name, isOn]) => isOn && name in ACTIVE_SWITCHES).map(([name]) => name);
  return [
    ...(tables.length > 0 ? tables : ['No table is open.']),
    `Folder: ${resolve(folders.current)}`,
    ...loader.libraries.map(({ path }) => `Procedure file: ${path}`),
    `On: ${on.join(' ')}`,
  ];
}

function readFiles(reader: Reader, machine: Machine): Statement {
  reader.word('LIKE');
  const pattern = reader.isDone ? undefined : reader.named();
  return function* () {
    const paths = machine.folders.fitting((yield* optionalName(pattern)) ?? '*.dbf');
    for (const path of paths)
      machine.output.printLine(
        `${basename(path).padEnd(24)} ${grouped(machine.folders.files.stats(path)!.size).padStart(14)} bytes`,
      );
    machine.output.printLine(counted(paths.length, 'file'));
  };
}

/** The LIST, DISPLAY and DIR commands. */
export const LISTING = commandTable({
  LIST: {
    usage: '[[FIELDS] value, ...] [rows] [OFF] [output]',
    help: 'Prints all the records; OFF leaves out their numbers',
    example: ['LIST ITEM, QTY FOR BIN = "A"', 'Record# ITEM QTY 1 Mask 2 3 Tank 3'],
    read: listing('all'),
  },
  DISPLAY: {
    usage: '[[FIELDS] value, ...] [rows] [OFF] [output]',
    help: 'The same, for the current record unless told',
    example: ['SKIP; DISPLAY ITEM, QTY OFF', 'ITEM QTY Fins 10'],
    read: listing('one'),
  },
  'DISPLAY STRUCTURE': {
    synonyms: ['LIST STRUCTURE'],
    usage: '[output]',
    help: 'Describes the table and its fields',
    example: ['DISPLAY STRUCTURE TO FILE s; ? LIKE("*ITEM*QTY*BIN*NOTE*", FILETOSTR("s.txt"))', '.T.'],
    read: showing(structureLines),
  },
  'DISPLAY STATUS': {
    synonyms: ['LIST STATUS'],
    usage: '[output]',
    help: 'Describes the work areas',
    example: ['SKIP; DISPLAY STATUS TO FILE s; ? "on record 2 of 3" $ FILETOSTR("s.txt")', '.T.'],
    read: showing((machine) => stepless(() => statusLines(machine))),
  },
  DIR: {
    synonyms: ['DIRECTORY', 'DISPLAY FILES', 'LIST FILES'],
    usage: '[pattern]',
    help: 'Lists the tables, or the files that fit a pattern',
    example: ['DIR *.txt', 'note.txt 8 bytes 1 file'],
    read: readFiles,
  },
});
