// These commands keep the definitions of windows in a file or a memo, and bring them back.
import { basename } from 'node:path';
import { mayOverwrite, outputPath } from '../clauses/destination.ts';
import { commandTable } from '../command.ts';
import { restoreWindows, windowsText } from '../console/window-file.ts';
import { store } from '../expressions/target.ts';
import type { Machine } from '../machine.ts';
import type { Reader } from '../reader.ts';
import type { Statement } from '../source/blocks.ts';
import { asText } from '../values/datum.ts';
import { namesOf, readNames } from './windows.ts';

function readSaveWindows(reader: Reader, machine: Machine): Statement {
  const names = readNames(reader);
  reader.expect('TO');
  const place = reader.match(/^MEMO\s/i) ? { memo: reader.target() } : { file: reader.named() };
  return function* () {
    const { desktop } = machine.output;
    const panes =
      names === 'all'
        ? [...desktop.windows.values()]
        : (yield* namesOf(names)).map((name) => desktop.window(name));
    const text = windowsText(desktop, panes);
    if (place.memo) return yield* store(yield* place.memo.holder(true), text);
    const path = outputPath(machine, yield* place.file(), '.win');
    if (yield* mayOverwrite(machine, path)) machine.folders.files.writeText(path, text);
  };
}

function readRestoreWindows(reader: Reader, { output, folders, dialect }: Machine): Statement {
  const names = readNames(reader);
  reader.expect('FROM');
  const place = reader.match(/^MEMO\s/i) ? { memo: reader.formula() } : { file: reader.named() };
  return function* () {
    const path = place.file ? folders.existing(yield* place.file(), ['.win'], 'file') : '';
    const saved = place.memo
      ? { text: asText(yield* place.memo.steps()), source: place.memo.text }
      : { text: folders.files.readText(path), source: basename(path) };
    restoreWindows(
      output.desktop,
      saved,
      names === 'all' ? undefined : yield* namesOf(names),
      dialect.drawsAsFoxPro,
    );
    if (output.desktop.shown.length > 0) output.drawn();
  };
}

const SAVED = 'DEFINE WINDOW w FROM 0, 0 TO 2, 4 TITLE "T"; SAVE WINDOWS w TO kept';

/** The commands that save and restore windows. */
export const SAVED_WINDOWS = commandTable({
  'SAVE WINDOWS': {
    usage: 'name, ... | ALL TO file | TO MEMO field',
    help: 'Keeps the places, borders and colours of windows',
    example: [`${SAVED}; ? FILE("kept.win")`, '.T.'],
    read: readSaveWindows,
  },
  'RESTORE WINDOWS': {
    usage: 'name, ... | ALL FROM file | FROM MEMO field',
    help: 'Defines them again. A .win file that an old product saved is not read',
    example: [`${SAVED}; RELEASE WINDOWS; RESTORE WINDOWS ALL FROM kept; SHOW WINDOW w`, '┌─T─┐ │ │ └───┘'],
    read: readRestoreWindows,
  },
});
