// Sends pages to a file or a printer.
import { basename, extname } from 'node:path';
import type { Job } from '../../base/job.ts';
import { UserError } from '../../base/user-error.ts';
import { excerpt } from '../../base/wording.ts';
import { writeWholeFile } from '../../exchange/export/output-file.ts';
import { checkedTarget } from '../../exchange/export/target.ts';
import type { Workspace } from '../../workspace/workspace.ts';
import { lineText, type Pages } from '../pages.ts';
import { writeHtml } from './html.ts';
import type { PageWriter } from './looks.ts';

/** The number of milliseconds that the print command may take. */
const TIME_LIMIT = 120_000;

/** Writes pages as plain text, with a form feed between them. */
export const writeText: PageWriter = function* ({ count, page }, write) {
  for (let index = 0; index < count; index++) {
    write(`${index > 0 ? '\f' : ''}${page(index).map(lineText).join('\n')}\n`);
    yield index / count;
  }
};

const WRITERS: Readonly<Record<string, () => PageWriter | Promise<PageWriter>>> = {
  '.pdf': async () => (await import('./pdf.ts')).writePdf,
  '.html': () => writeHtml,
  '.htm': () => writeHtml,
  '.txt': () => writeText,
};

/** Gives the path to write a report to, or throws. An existing file is replaced, since a report can be run again. */
export function reportTarget(workspace: Workspace, name: string): string {
  if (!WRITERS[extname(name).toLowerCase()])
    throw new UserError(`${basename(name)} does not tell the format. End the name with .pdf, .html or .txt.`);
  return checkedTarget(workspace, name, true);
}

/** Gives the job that writes pages to a file, in the format that its name ends in. */
export async function savingPages(workspace: Workspace, pages: Pages, name: string): Promise<Job> {
  const path = reportTarget(workspace, name);
  const write = await WRITERS[extname(name).toLowerCase()]!();
  return writeWholeFile(workspace.access, path, true, (output) =>
    write(
      pages,
      (data) => (typeof data === 'string' ? output.text(data) : output.add(data)),
      workspace.onWarning,
    ),
  );
}

/** Gives the reason why nothing can be printed, or undefined if something can. */
export function whyNoPrinter({ settings, access }: Workspace): string | undefined {
  return (
    access.whyNot('startProcesses', 'Nothing can be printed') ??
    (settings.printer.trim() === ''
      ? 'No printer is set up. Give the setting printer a command, such as lp.'
      : undefined)
  );
}

/** Gives a job that collects all the bytes for the printer first, so that a report which is stopped prints nothing. */
export async function printedPages(
  { settings, onWarning }: Workspace,
  pages: Pages,
): Promise<Job<Uint8Array[]>> {
  const write = await WRITERS[settings.printas === 'pdf' ? '.pdf' : '.txt']!();
  return (function* () {
    const parts: Uint8Array[] = [];
    yield* write(pages, (data) => parts.push(Buffer.from(data)), onWarning);
    return parts;
  })();
}

/**
 * Runs the print command with these bytes as its input. The command is cut into words at blanks, with quotes around a
 * word that has some, and no shell sees it.
 */
export function sendToPrinter({ settings, access }: Workspace, parts: readonly Uint8Array[]): Promise<void> {
  const spawn = access.spawner();
  const [program = '', ...args] = Array.from(
    settings.printer.matchAll(/"([^"]*)"|'([^']*)'|\S+/g),
    ([whole, double, single]) => double ?? single ?? whole,
  );
  return new Promise((resolve, reject) => {
    const child = spawn(program, args, {
      stdio: ['pipe', 'ignore', 'pipe'],
      signal: AbortSignal.timeout(TIME_LIMIT),
    });
    const fail = (cause: string): void =>
      reject(new UserError(`The print command ${program} ${cause}. Check the setting printer.`));
    let complaint = '';
    child.stderr.on('data', (text: Buffer) => (complaint = (complaint + text.toString()).slice(0, 1000)));
    child.on('error', ({ name }) => fail(name === 'AbortError' ? 'does not end' : 'cannot be started'));
    child.on('close', (code) =>
      code === 0 ? resolve() : fail(`failed${complaint && `: ${excerpt(complaint.trim(), 200)}`}`),
    );
    // A command that does not read it all says why when it ends.
    child.stdin.on('error', () => undefined).end(Buffer.concat(parts));
  });
}
