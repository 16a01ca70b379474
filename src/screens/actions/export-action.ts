import { basename, extname, resolve } from 'node:path';
import { attempt, UserError } from '../../base/user-error.ts';
import { counted } from '../../base/wording.ts';
import { shownRowsOf } from '../../engine/plans/build-plan.ts';
import { execute } from '../../engine/plans/execute.ts';
import { columnsOf } from '../../engine/rows/columns.ts';
import type { ExportChoices } from '../../exchange/export/export-format.ts';
import {
  EXPORT_FORMATS,
  exportFormatOf,
  exportRows,
  type ExportFormat,
} from '../../exchange/export/export-rows.ts';
import { checkedTarget, FileExists } from '../../exchange/export/target.ts';
import type { Item } from '../../widgets/list-popup.ts';
import { chooseDialect } from '../choosers/choose-dialect.ts';
import { fileWord } from '../desk/command-history.ts';
import type { Desk } from '../desk/desk.ts';
import { mayWrite } from '../desk/replace-file.ts';
import type { Session } from '../session/session.ts';

interface Offer {
  readonly format: ExportFormat;
  readonly choices: ExportChoices;
}

function chooseFormat(session: Session): Promise<Offer | undefined> {
  const items = EXPORT_FORMATS.flatMap((format) => {
    const offer = (label: string, help: string, choices: ExportChoices): Item<Offer> => ({
      label,
      detail: `${format.extensions[0]!.padEnd(7)}${help}`,
      value: { format, choices },
    });
    const forExcel = [
      offer('CSV for Excel', 'Where Excel writes 1,234.50', { excel: true }),
      offer('CSV with semicolons', 'Where Excel writes 1.234,50', { excel: true, separator: ';' }),
    ];
    return [offer(format.title, format.help, {}), ...(format.title === 'CSV' ? forExcel : [])];
  });
  return session.pickUnderMenu('Export as', items, {
    help: 'The file gets the rows, the columns and the order that are on screen.',
  });
}

function askFile(
  { session, workspace, folder, area }: Desk,
  format: ExportFormat,
): Promise<string | undefined> {
  const [extension] = format.extensions;
  const stem = (area.filter?.query.name || (extension === '.dbf' ? 'copy' : area.alias)).toLowerCase();
  const prompt = {
    title: 'Name of the file',
    help: 'The file is made in the folder of the table, unless you type a path.',
    proposed: stem + extension,
    note: `For a file in ${resolve(folder)}`,
  };
  return session.askUnderMenu(prompt, (text) => {
    const typed = text.trim();
    if (!/[^/.]$/.test(typed)) throw new UserError('Type a name for the file.');
    const named = extname(typed) === '' ? undefined : attempt(() => exportFormatOf(typed));
    if (named !== format && named && !(named instanceof UserError))
      throw new UserError(`That is the name of another format. End it with ${extension}.`);
    const path = resolve(folder, named === format ? typed : typed + extension);
    checkedTarget(workspace, path, true);
    return path;
  });
}

/** Asks for a format and a file name, and exports the rows and columns that are on screen. */
export async function exportToFile(desk: Desk): Promise<void> {
  const { session, workspace, area } = desk;
  const offer = await chooseFormat(session);
  const path = offer && (await askFile(desk, offer.format));
  if (!path) return;
  const overwrite = attempt(() => checkedTarget(workspace, path, false)) instanceof FileExists;
  if (!(await mayWrite(desk, basename(path), overwrite))) return;
  const dialect = offer.format.takes?.includes('family') ? await chooseDialect(desk) : {};
  if (!dialect) return;
  const selection = execute(workspace, shownRowsOf(area));
  const columns = columnsOf(
    selection.row,
    area.layout.columns?.map(({ expression }) => expression),
  );
  const job = await exportRows(workspace, selection, columns, path, {
    ...offer.choices,
    ...dialect,
    overwrite,
  });
  session.notify(`${counted(await session.wait('Exporting', job), 'row')} written to ${basename(path)}.`);
  if (/\.(csv|xlsx|jsonl?|html|sql|dbf)$/i.test(path))
    desk.commands.add(`COPY TO ${fileWord(path, desk.folder)}`);
}
