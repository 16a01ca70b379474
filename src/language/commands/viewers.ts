// MODIFY MEMO and MODIFY FILE show text in a window.
import { basename } from 'node:path';
import { ignoredWords } from '../clauses/appearance.ts';
import { commandTable } from '../command.ts';
import type { Pane } from '../console/desktop.ts';
import { editMemoInWindow, viewText } from '../input/text-windows.ts';
import type { Machine } from '../machine.ts';
import { FLAG, FORMULAS, NAMED, type Read, type Reader } from '../reader.ts';
import type { Statement } from '../source/blocks.ts';
import type { Steps } from '../steps.ts';
import { readParent } from './windows.ts';

/** The clauses of the commands that show text. The program always waits until the window is closed. */
export const TEXT_WINDOW = {
  ...ignoredWords('NOWAIT SAME SAVE NOMENU'),
  NOEDIT: FLAG,
  NOMODIFY: FLAG,
  ...ignoredWords('RANGE', FORMULAS),
  WINDOW: NAMED,
  IN: readParent,
};

function* modelOf({ output }: Machine, { WINDOW, IN }: Read<typeof TEXT_WINDOW>): Steps<Pane | undefined> {
  const name = WINDOW ?? IN;
  return name && output.desktop.window(yield* name());
}

/** Shows a file, for MODIFY FILE or MODIFY COMMAND with NOEDIT. */
export function* viewFile(
  machine: Machine,
  name: string,
  extension: string,
  clauses: Read<typeof TEXT_WINDOW>,
): Steps {
  machine.output.flush();
  const path = machine.folders.existing(name, [extension], 'file');
  yield* viewText(
    machine,
    basename(path),
    machine.loader.sources.textOf(path).text,
    yield* modelOf(machine, clauses),
  );
}

function readModifyMemo(reader: Reader, machine: Machine): Statement {
  const targets = reader.targets();
  const clauses = reader.clauses(TEXT_WINDOW);
  return function* () {
    for (const target of targets)
      yield* editMemoInWindow(
        machine,
        yield* target.holder(true),
        yield* modelOf(machine, clauses),
        Boolean(clauses.NOEDIT ?? clauses.NOMODIFY),
      );
  };
}

/** The command that shows a memo. */
export const VIEWERS = commandTable({
  'MODIFY MEMO': {
    usage: 'field, ... [NOEDIT] [WINDOW name]',
    help: "Shows this record's memo in a window. Ctrl+W keeps the changes",
    example: ['MODIFY MEMO NOTE; ? NOTE', 'dark blue', 'dark {Ctrl+W}'],
    read: readModifyMemo,
  },
});
