import type { ErrorKind } from './error-kinds.ts';

/**
 * Reports a failure that the user can mend. Its message is shown as it stands, so it names the cause and the next step.
 */
export class UserError extends Error {
  readonly kind: ErrorKind | undefined;
  /** The name of the thing that was not found, as it was asked for. */
  subject: string | undefined;

  /** Code that rewords an error passes its kind on. The options of a plain Error are accepted in the kind's place. */
  constructor(message?: string, kind?: ErrorKind | ErrorOptions) {
    super(message, typeof kind === 'object' ? kind : undefined);
    this.kind = typeof kind === 'object' ? undefined : kind;
  }

  /** Sets the subject, and gives the error itself. */
  about(subject: string | undefined): this {
    this.subject = subject;
    return this;
  }
}

/** Tells whether something that was thrown is a user's error of one of these kinds. */
export function isOfKind(
  error: unknown,
  ...kinds: readonly ErrorKind[]
): error is UserError & { kind: ErrorKind } {
  return error instanceof UserError && error.kind !== undefined && kinds.includes(error.kind);
}

/** Reports a failure whose message already names its file or record, so a scan must not add its current record. */
export class PlacedError extends UserError {}

const SYSTEM_CAUSES: Readonly<Record<string, string>> = {
  EACCES: 'permission is denied. Ask its owner for access',
  EPERM: 'permission is denied. Ask its owner for access',
  ENOENT: 'it or its folder does not exist. Check the name',
  ENOTDIR: 'part of the path is not a folder. Check the name',
  EISDIR: 'it is a folder. Name a file',
  EEXIST: 'something of that name exists. Choose another name',
  ENAMETOOLONG: 'the name is too long. Check the name',
  EROFS: 'the disk is read-only. Work on a copy elsewhere',
  ENOSPC: 'the disk is full. Free some space and try again',
  EDQUOT: 'the disk quota is used up. Free some space and try again',
  EFBIG: 'the file would grow past the limit on its size. Ask for the limit to be raised',
  EMFILE: 'too many files are open. Close some tables',
  EIO: 'the disk reported an error. Check the disk or the network share',
};

const SYSTEM_KINDS: Readonly<Record<string, ErrorKind>> = { ENOENT: 'noFile', EROFS: 'readOnly' };

/** Gives the code of a system error, such as ENOENT, or undefined for any other error. */
export function errorCode(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;
}

/** Words a failed system call for the user; any other error comes back unchanged. */
export function fileError(error: unknown, verb: string, path: string): unknown {
  const code = errorCode(error);
  if (code === undefined) return error;
  return new PlacedError(
    `Cannot ${verb} ${path}: ${SYSTEM_CAUSES[code] ?? `the system said ${code}`}.`,
    SYSTEM_KINDS[code] ?? 'outOfReach',
  );
}

/** Gives the message to show for any error. It never holds a stack trace. */
export function messageOf(error: unknown): string {
  if (error instanceof UserError) return error.message;
  const cause = error instanceof Error ? error.message : String(error);
  return `dbfdesk met a fault of its own (${cause}). Please report it, with the steps that led here.`;
}

/** Runs `work`, and returns the user's error in place of throwing it. */
export function attempt<T>(work: () => T): T | UserError {
  try {
    return work();
  } catch (error) {
    if (error instanceof UserError) return error;
    throw error;
  }
}

/** Runs `work`, and gives undefined in place of throwing a user's error. */
export function ifPossible<T>(work: () => T): T | undefined {
  const result = attempt(work);
  return result instanceof UserError ? undefined : result;
}
