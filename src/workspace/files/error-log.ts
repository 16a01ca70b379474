import { appendFileSync, existsSync, mkdirSync, renameSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { isoDateTime, now } from '../../base/calendar.ts';
import { fileError, messageOf, UserError } from '../../base/user-error.ts';
import type { Settings } from '../settings.ts';

/** Adds an error to the log, if one is set. Only here does a fault of dbfdesk's own show its stack. */
export function logError(
  { errorlog, errorlogsize }: Settings,
  error: unknown,
  warn: (warning: string) => void,
): void {
  if (errorlog === '') return;
  const text =
    error instanceof Error && !(error instanceof UserError)
      ? (error.stack ?? error.message)
      : messageOf(error);
  try {
    mkdirSync(dirname(errorlog), { recursive: true });
    const isFull =
      errorlogsize > 0 &&
      existsSync(errorlog) &&
      statSync(errorlog).isFile() &&
      statSync(errorlog).size > errorlogsize * 1024;
    if (isFull) renameSync(errorlog, `${errorlog}.old`);
    appendFileSync(
      errorlog,
      `${isoDateTime(now())} ${text.replace(/[^\n -\uffff]/g, ' ').replaceAll('\n', '\n    ')}\n`,
    );
  } catch (cause) {
    warn(messageOf(fileError(cause, 'write the error log', errorlog)));
  }
}
