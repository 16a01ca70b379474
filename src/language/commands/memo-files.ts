// COPY MEMO and APPEND MEMO move a memo's bytes to a file and back.
import { isFile } from '../../base/files/find-file.ts';
import { contentOf, fileContent, loadedContent, saveContent } from '../../exchange/field-files.ts';
import { mayOverwrite, outputPath } from '../clauses/destination.ts';
import { findNamedField, readFieldName } from '../clauses/field-list.ts';
import { commandTable } from '../command.ts';
import type { Machine } from '../machine.ts';
import { FLAG, NAMED, type Reader } from '../reader.ts';
import type { Statement } from '../source/blocks.ts';

function readCopyMemo(reader: Reader, machine: Machine): Statement {
  const name = readFieldName(reader);
  const { TO, ADDITIVE } = reader.clauses({ TO: NAMED, ADDITIVE: FLAG });
  if (!TO) throw reader.missing('TO and a file');
  return function* () {
    const path = outputPath(machine, yield* TO(), '.txt');
    const { pointer, field } = findNamedField(machine, name);
    const content = contentOf(pointer.table, field, pointer.locate());
    if (!ADDITIVE && !(yield* mayOverwrite(machine, path))) return;
    const before = ADDITIVE && isFile(path) ? [fileContent(machine.workspace.access, path)] : [];
    yield* saveContent(machine.workspace, Buffer.concat([...before, content]), path, true);
  };
}

function readAppendMemo(reader: Reader, machine: Machine): Statement {
  const name = readFieldName(reader);
  const { FROM, OVERWRITE } = reader.clauses({ FROM: NAMED, OVERWRITE: FLAG });
  if (!FROM) throw reader.missing('FROM and a file');
  return function* () {
    const path = machine.folders.existing(yield* FROM(), ['.txt'], 'file');
    const { pointer, field } = findNamedField(machine, name);
    machine.output.flush();
    const content = loadedContent(machine.workspace, field, path);
    if (!pointer.beginChange()) return;
    const before = OVERWRITE ? [] : [contentOf(pointer.table, field, pointer.locate())];
    pointer.replace(field, Buffer.concat([...before, content]));
  };
}

/** The commands that move a memo to and from a file. */
export const MEMO_FILES = commandTable({
  'COPY MEMO': {
    synonyms: ['COPY BINARY'],
    usage: 'field TO file [ADDITIVE]',
    help: "Saves this record's memo or binary field to a file, byte for byte",
    example: ['COPY MEMO NOTE TO n.txt; TYPE n.txt', 'blue'],
    read: readCopyMemo,
  },
  'APPEND MEMO': {
    usage: 'field FROM file [OVERWRITE]',
    help: "Adds a file's bytes to this record's memo or binary field, or puts them in its place",
    example: ['APPEND MEMO NOTE FROM note.txt; ? NOTE', 'blueone two'],
    read: readAppendMemo,
  },
});
