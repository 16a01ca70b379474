// This file handles a field's content as bytes, for cases where reading it as text would alter it.
import { looksBinary } from './field-types/memo-text.ts';
import type { Field, RecordBytes } from './field.ts';

/** True if the field is declared to hold bytes, which no code page may translate. */
export function keepsBytes({ kind, isUntranslated }: Field): boolean {
  return kind.isBinary === true || isUntranslated;
}

/**
 * Gives the bytes to store when a field's content goes to another field, or undefined where it should go as a value:
 * NULL, text that must be translated, and whatever the target has no room for.
 */
export function bytesToCopy(
  source: Field,
  record: RecordBytes,
  target: Field,
  isSamePage: boolean,
): Buffer | undefined {
  const isBetweenMemos = source.kind.isMemo && target.kind.isMemo;
  if (!(keepsBytes(source) || isBetweenMemos) || !target.reader.bytes || source.isNull?.(record))
    return undefined;
  const bytes = source.reader.bytes?.(record);
  if (!bytes || !(keepsBytes(source) || isSamePage || looksBinary(bytes))) return undefined;
  return target.kind.isMemo || bytes.length <= target.length ? Buffer.from(bytes) : undefined;
}
