// JOIN, UPDATE and a COPY of related tables take records from more than one work area.
import type { Job } from '../../base/job.ts';
import { UserError } from '../../base/user-error.ts';
import { trimBlanks } from '../../base/value.ts';
import type { Field, Storable } from '../../data/field.ts';
import { designOfField } from '../../data/structure/field-design.ts';
import type { Pointer } from '../../engine/navigation/pointer.ts';
import type { AddRow } from '../../engine/structure/write-rows.ts';
import { findField } from '../../query/find-name.ts';
import { findNamedField, readFieldName, type FieldList, type FieldName } from '../clauses/field-list.ts';
import { eachRecord, Walker, type Range } from '../clauses/walker.ts';
import { commandTable } from '../command.ts';
import type { Formula } from '../expressions/formula.ts';
import type { Machine } from '../machine.ts';
import { FLAG, FORMULA, NAMED, type Reader } from '../reader.ts';
import type { Statement } from '../source/blocks.ts';
import { isSqlUpdate } from '../sql/statement-text.ts';
import { asJob, type Steps } from '../steps.ts';
import { storedValue } from '../tables/field-values.ts';
import { asTagged, datumOf, isTrue } from '../values/datum.ts';
import { readReplacement, replaceHere } from './changing.ts';
import { writingTable } from './new-tables.ts';
import { pointerIn, readArea } from './opening.ts';
import { readSqlCommand } from './sql.ts';

/** A field that is copied, with the area that it is read from. */
export interface Source {
  readonly pointer: Pointer;
  readonly field: Field;
}

/** With no list, they are the fields of both, less the second table's of the same names. */
function joinedFields(
  { areas, scope }: Machine,
  other: Pointer,
  names: readonly FieldName[] | undefined,
): Source[] {
  const { here } = areas;
  const ownerOf = ({ alias, name }: FieldName): Pointer =>
    alias === undefined
      ? here.table.fieldNamed(name) || !other.table.fieldNamed(name)
        ? here
        : other
      : areas.required(datumOf(alias));
  if (names)
    return names.map((one) => ({ pointer: ownerOf(one), field: findField(scope, ownerOf(one), one.name) }));
  return [
    ...here.table.fields.map((field) => ({ pointer: here, field })),
    ...other.table.fields.flatMap((field) =>
      here.table.fieldNamed(field.name) ? [] : { pointer: other, field },
    ),
  ];
}

/** The records of `other` are gone through while the selected area stays selected. */
function* eachOfOther(other: Pointer, visit: () => void | Steps): Steps {
  other.goToEdge(1);
  yield* Walker.over(other).each(visit);
}

function valuesNow({ areas }: Machine, sources: readonly Source[]): Storable[] {
  const { codePage } = areas.here.table;
  return sources.map(({ pointer, field }) =>
    storedValue(field, pointer.locate(), pointer.table.codePage === codePage),
  );
}

/** Gives the fields of a FIELDS clause, or else of SET FIELDS, if any of them belongs to an area that is not selected. */
export function fieldsAcrossAreas(machine: Machine, list: FieldList | undefined): Source[] | undefined {
  const listed = list ? list.names?.map((name) => findNamedField(machine, name)) : machine.fieldsList.shown;
  const sources = listed?.flatMap(({ pointer, field }) => (field ? { pointer, field } : [])) ?? [];
  const isAcross = sources.some(({ pointer }) => pointer !== machine.areas.current);
  return isAcross && sources.length === listed?.length ? sources : undefined;
}

/** Makes a table with a record for each one of the range, and under SET SKIP for each of its children. */
export function copyRelated(machine: Machine, name: string, sources: readonly Source[], range: Range): Steps {
  const { here } = machine.areas;
  const fill = function* (add: AddRow): Job {
    yield* asJob(eachRecord(machine, range, () => add(valuesNow(machine, sources), here.locate().isDeleted)));
  };
  return writingTable(
    machine,
    name,
    sources.map(({ field }) => designOfField(field)),
    fill,
    'copied',
  );
}

function readJoin(reader: Reader, machine: Machine): Statement {
  const { WITH, TO, FOR, FIELDS } = reader.clauses({
    WITH: readArea,
    TO: NAMED,
    FOR: FORMULA,
    FIELDS: () => reader.list(readFieldName),
  });
  if (!WITH || !TO || !FOR)
    throw reader.missing(WITH ? (TO ? 'FOR and a condition' : 'TO and a table') : 'WITH and an alias');
  return function* () {
    const other = yield* otherArea(machine, WITH);
    const sources = joinedFields(machine, other, FIELDS);
    const designs = sources.map(({ field }) => designOfField(field));
    const fill = function* (add: AddRow): Job {
      const visit = (): void => (isTrue(FOR.now()) ? add(valuesNow(machine, sources)) : undefined);
      yield* asJob(eachRecord(machine, {}, () => eachOfOther(other, visit)));
    };
    yield* writingTable(machine, yield* TO(), designs, fill, 'joined');
  };
}

function keyIn(key: Formula): unknown {
  const value = key.now();
  return value?.type === 'C' ? trimBlanks(String(value.value)) : value && asTagged(value).value;
}

/** Neither table needs an order. Of several records with one key, the first is changed. */
function readUpdate(reader: Reader, machine: Machine): Statement {
  if (isSqlUpdate(reader.ahead)) return readSqlCommand(reader, 'UPDATE');
  const { ON, FROM, REPLACE } = reader.clauses({
    ON: FORMULA,
    FROM: readArea,
    REPLACE: () => reader.list(readReplacement),
    RANDOM: FLAG,
  });
  if (!ON || !FROM || !REPLACE)
    throw reader.missing(ON ? (FROM ? 'REPLACE and a field' : 'FROM and an alias') : 'ON and a key');
  return function* () {
    const { areas } = machine;
    const [pointer, other] = [areas.here, yield* otherArea(machine, FROM)];
    const firsts = new Map<unknown, number>();
    yield* eachRecord(machine, {}, () => {
      const key = keyIn(ON);
      if (key !== null && !firsts.has(key)) firsts.set(key, pointer.recordNumber);
    });
    let count = 0;
    yield* eachOfOther(other, function* () {
      const [recno, place] = [firsts.get(areas.within(other, () => keyIn(ON))), other.recordNumber];
      if (recno === undefined) return;
      pointer.goTo(recno);
      // A relation from the selected area would have moved it.
      if (other.recordNumber !== place) other.goTo(place);
      yield* replaceHere(machine, REPLACE);
      count++;
    });
    machine.tally(count, 'updated');
  };
}

function* otherArea(machine: Machine, area: () => Steps<number>): Steps<Pointer> {
  const other = yield* pointerIn(machine, area);
  if (other !== machine.areas.here) return other;
  throw new UserError(`${other.alias} is the selected table itself. Open it AGAIN under another alias.`);
}

/** The commands that take records from two work areas. */
export const JOINING = commandTable({
  JOIN: {
    usage: 'WITH area TO table FOR condition [FIELDS field, ...]',
    help: 'Makes a table of each pair of records, one from each area, that fits',
    example: [
      'USE bins IN 2; JOIN WITH bins TO t FOR BIN = bins->BIN; USE t; GO 2; ? ITEM, PLACE',
      'Fins Back',
    ],
    read: readJoin,
  },
  UPDATE: {
    usage:
      'ON key FROM area REPLACE field WITH value, ... [RANDOM] | table SET field = value, ... [WHERE condition]',
    help: "For each of the other area's records, changes the one here with the same key. With SET, it is the UPDATE of SQL",
    example: [
      'USE bins IN 2; INDEX ON BIN TO b; UPDATE ON BIN FROM bins REPLACE ITEM WITH b->PLACE; GO 2; ? ITEM',
      'Back',
    ],
    read: readUpdate,
  },
});
