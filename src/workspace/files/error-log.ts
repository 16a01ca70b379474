import { dirname } from 'node:path';
import { isoDateTime, now } from '../../base/calendar.ts';
import { isFile } from '../../base/files/find-file.ts';
import { messageOf, UserError } from '../../base/user-error.ts';
import type { Access } from '../../engine/access.ts';
import type { Settings } from '../settings.ts';

/**
 * Adds an error to the log, if one is set. This is the only place where a fault in dbfdesk itself shows its
 * stack.
 */
export function logError(
  access: Access,
  { errorlog, errorlogsize }: Settings,
  error: unknown,
  warn: (warning: string) => void,
): void {
  if (errorlog === '' || !access.allows('writeFiles')) return;
  const text =
    error instanceof Error && !(error instanceof UserError)
      ? (error.stack ?? error.message)
      : messageOf(error);
  try {
    const { files } = access;
    files.makeFolder(dirname(errorlog));
    if (errorlogsize > 0 && isFile(errorlog) && files.stats(errorlog)!.size > errorlogsize * 1024) {
      files.remove(`${errorlog}.old`);
      files.rename(errorlog, `${errorlog}.old`);
    }
    files.writeText(
      errorlog,
      `${isoDateTime(now())} ${text.replace(/[^\n -\uffff]/g, ' ').replaceAll('\n', '\n    ')}\n`,
      true,
    );
  } catch (cause) {
    warn(messageOf(cause).replace(/^Cannot .*?: /, () => `Cannot write the error log ${errorlog}: `));
  }
}
