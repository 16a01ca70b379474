// This file decides where a command's output goes: to a file that it names, or by TO PRINTER and TO FILE.
import { basename } from 'node:path';
import { isFile } from '../../base/files/find-file.ts';
import { UserError } from '../../base/user-error.ts';
import { checkedTarget, isDataFile } from '../../exchange/export/target.ts';
import { whyNoPrinter } from '../../reports/output/send-pages.ts';
import { withExtension } from '../files/folders.ts';
import { TextSink } from '../files/text-sink.ts';
import type { Machine } from '../machine.ts';
import { FLAG, type Named, type Read, type Reader } from '../reader.ts';
import type { Steps } from '../steps.ts';

/** Gives the checked path of an output file that is not a table, and that may be written over. */
export function outputPath({ folders, workspace }: Machine, name: string, extension: string): string {
  const path = folders.pathOf(withExtension(name, extension));
  if (isDataFile(path))
    throw new UserError(`${basename(path)} is named like a table's file. Choose another name.`);
  return checkedTarget(workspace, path, true);
}

/** Asks the user to confirm, unless SET SAFETY is off. Throws if there is nobody to ask. */
export function* confirmed(machine: Machine, question: string, refusal: string): Steps<boolean> {
  if (!machine.switches.get('SAFETY')) return true;
  const choose = async (): Promise<number> => {
    const screens = await machine.stage.screens('This').catch(() => undefined);
    if (!screens)
      throw new UserError(
        `${refusal} Nobody can be asked here, so put SET SAFETY OFF before this line if that is meant.`,
      );
    return screens.choose(question, refusal, ['No', 'Yes']);
  };
  return (yield* machine.user.wait(choose)) === 1;
}

/** Tells whether there is a printer, as choosePrinter() does. If there is none, it tells the user why nothing is printed. */
export function* confirmPrinter({ workspace, stage, user }: Machine): Steps<boolean> {
  const reason = whyNoPrinter(workspace);
  if (reason === undefined) return true;
  yield* user.wait(async () => {
    const screens = await stage.screens('This').catch(() => undefined);
    if (screens) await screens.choose('Nothing is printed', reason, ['OK']);
    else workspace.onWarning(reason);
  });
  return false;
}

/** Tells whether a file may be written. Under SET SAFETY ON, the user is asked if it exists. */
export function* mayOverwrite(machine: Machine, path: string): Steps<boolean> {
  return !isFile(path) || (yield* confirmed(machine, 'Write over it?', `${basename(path)} exists already.`));
}

/** The clauses that send a listing to the printer or to a file. */
export const DESTINATION = {
  TO: (reader: Reader): { file: Named; isAdditive: boolean } | 'printer' => {
    if (reader.match(/^PRIN(T(ER?)?)?\b(?!\.)(\s+PROMPT)?/i)) return 'printer';
    reader.word('FILE');
    return { file: reader.named(), isAdditive: reader.word('ADDITIVE') !== undefined };
  },
  NOCONSOLE: FLAG,
};

/** Runs `work` as under SET CONSOLE OFF, so that only SET ALTERNATE and SET PRINTER get its output. */
function* offConsole({ switches }: Machine, work: () => Steps): Steps {
  const wasOn = switches.get('CONSOLE')!;
  switches.set('CONSOLE', false);
  try {
    yield* work();
  } finally {
    switches.set('CONSOLE', wasOn);
  }
}

/** Runs `work` with its output sent to the printer or the file that a TO clause names, if there is one. */
export function* sentTo(
  machine: Machine,
  { TO, NOCONSOLE }: Read<typeof DESTINATION>,
  work: () => Steps,
): Steps {
  if (!TO) return yield* NOCONSOLE ? offConsole(machine, work) : work();
  const { output } = machine;
  const file =
    TO === 'printer'
      ? undefined
      : new TextSink(machine.workspace.access, outputPath(machine, yield* TO.file(), '.txt'), TO.isAdditive);
  output.diverted = file ?? { write: (text) => output.printer.print(text) };
  try {
    yield* work();
  } finally {
    output.diverted = undefined;
    file?.close();
  }
  if (!file && !output.printFile && !machine.switches.get('PRINTER')) yield* output.endPrinting();
}
