import { basename, extname } from 'node:path';
import { findFile } from '../../base/files/find-file.ts';
import { UserError } from '../../base/user-error.ts';
import { codePageNamed } from '../../data/code-pages/code-page.ts';
import { evidenceBeside } from '../../data/code-pages/folder-evidence.ts';
import { guessCodePage } from '../../data/code-pages/guess.ts';
import { fileContent } from '../../exchange/field-files.ts';
import type { Workspace } from '../../workspace/workspace.ts';
import { readColumnReport, readLineLabels, type PageChooser } from './dbase-files.ts';
import { readDesignRecords } from './design-records.ts';
import { foxProDesignOf } from './foxpro-files.ts';
import type { GeneratedReport, OldDesign } from './old-design.ts';

const DBASE_IV_MARK = 'dBASE IV';

/** dBASE IV itself never prints from a design, but from the program that it generates beside it. */
function generatedFrom(path: string): GeneratedReport {
  const name = `${path.slice(0, -1)}g`;
  const program = findFile(name);
  if (program) return { kind: 'generated', path: program };
  throw new UserError(
    `${basename(path)} is a design of dBASE IV, which is printed by its program ${basename(name).toUpperCase()}. Put that file beside it, or design it again with Print, New.`,
    'unsupported',
  );
}

/** Reads a report or label file of an old product, whose kind its extension tells. It throws if the file is damaged. */
export function readOldDesign(workspace: Workspace, path: string): OldDesign {
  const { access, options, settings } = workspace;
  const extension = extname(path).toLowerCase();
  const bytes = fileContent(access, path);
  if (extension.endsWith('g')) return { kind: 'generated', path };
  if (extension.endsWith('x')) return foxProDesignOf(readDesignRecords(workspace, path), settings.paper);
  if (bytes.toString('latin1', 0, DBASE_IV_MARK.length) === DBASE_IV_MARK) return generatedFrom(path);
  const pageOf: PageChooser = (texts) => {
    const samples = texts.filter((text) => text.some((byte) => byte > 0x7f));
    if (options.encoding !== undefined || samples.length === 0)
      return codePageNamed(options.encoding ?? 'cp437');
    return guessCodePage(samples, evidenceBeside(path));
  };
  return (extension === '.lbl' ? readLineLabels : readColumnReport)(path, bytes, pageOf);
}
