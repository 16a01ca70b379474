import { commandTable, withoutClauses, type Command } from '../command.ts';
import { Reader } from '../reader.ts';
import { readAssignment } from './assignment.ts';

/** A line such as `rollback()` calls the program's own routine, wherever that lies, as it did before this command. */
const readRollback: Command['read'] = (reader, machine) => {
  const { line, text } = reader;
  const isCall = /^\w+\s*[([]/.test(text);
  const own = new Reader(machine, line, text);
  const call = isCall ? readAssignment(own) : undefined;
  if (!call) return () => machine.transactions.rollBack();
  own.end();
  reader.rest();
  return call;
};

/** The commands that make changes to several tables stand or fall together. */
export const TRANSACTIONS = commandTable({
  'BEGIN TRANSACTION': {
    help: 'Holds back all changes to records until END TRANSACTION. Up to five may lie inside one another',
    example: ['BEGIN TRANSACTION; REPLACE QTY WITH 7; ? QTY; ROLLBACK; ? QTY', '7 2'],
    read: withoutClauses(({ transactions }) => transactions.begin()),
  },
  'END TRANSACTION': {
    help: 'Writes the changes since BEGIN TRANSACTION, to all their tables or to none',
    example: ['BEGIN TRANSACTION; REPLACE QTY WITH 7; END TRANSACTION; ? QTY', '7'],
    read: withoutClauses(({ transactions }) => transactions.commit()),
  },
  ROLLBACK: {
    help: 'Drops the changes since BEGIN TRANSACTION, and ends it',
    example: [
      'BEGIN TRANSACTION; REPLACE QTY WITH 7; APPEND BLANK; ROLLBACK; GO 1; ? QTY, RECCOUNT()',
      '2 3',
    ],
    read: readRollback,
  },
});
