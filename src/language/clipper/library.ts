import { FunctionRegistry } from '../../query/functions/registry.ts';
import { AREA_FUNCTIONS } from './functions/areas.ts';
import { ARRAY_FUNCTIONS } from './functions/arrays.ts';
import { CONSOLE_FUNCTIONS } from './functions/console.ts';
import { FILE_FUNCTIONS } from './functions/files.ts';
import { MEMO_FUNCTIONS } from './functions/memos.ts';
import { ORDER_FUNCTIONS } from './functions/orders.ts';
import { RUNNING_FUNCTIONS } from './functions/running.ts';
import { SCALAR_FUNCTIONS } from './functions/scalars.ts';
import { SCREEN_FUNCTIONS } from './functions/screens.ts';
import { TOOL_SYSTEM_FUNCTIONS } from './functions/tool-system.ts';
import { TOOL_TEXT_FUNCTIONS } from './functions/tool-text.ts';
import type { ClipperFunction } from './runtime.ts';

/** Marks the functions of a library that an application need not have had, so that it may use their names itself. */
function added(entries: readonly ClipperFunction[]): ClipperFunction[] {
  return entries.map((entry) => ({ ...entry, isOverridable: true }));
}

/** The functions that only Clipper has, or that mean something else there, under the headings of the reference. */
export const CLIPPER_FUNCTION_FAMILIES: Readonly<Record<string, readonly ClipperFunction[]>> = {
  'Text and numbers': SCALAR_FUNCTIONS,
  Memos: MEMO_FUNCTIONS,
  Arrays: ARRAY_FUNCTIONS,
  'Work areas': AREA_FUNCTIONS,
  Indexes: ORDER_FUNCTIONS,
  Files: FILE_FUNCTIONS,
  'The screen and the keyboard': CONSOLE_FUNCTIONS,
  'Lists, browsers and entry fields': SCREEN_FUNCTIONS,
  'The running program': RUNNING_FUNCTIONS,
  'Added libraries: text, dates and times': added(TOOL_TEXT_FUNCTIONS),
  'Added libraries: files, the screen and the computer': added(TOOL_SYSTEM_FUNCTIONS),
};

/** Of the functions in the library, the compiler lets only these be cut to four letters or more. */
const ABBREVIATED =
  'ALLTRIM LTRIM EMPTY MONTH RECCOUNT RECNO RLOCK ROUND SELECT SETPOS SUBSTR TRANSFORM VALTYPE LASTREC'.split(
    ' ',
  );

let registry: FunctionRegistry<ClipperFunction> | undefined;

/** Finds a function of Clipper's library by its name in upper case. */
export function libraryFunction(name: string): ClipperFunction | undefined {
  registry ??= new FunctionRegistry(Object.values(CLIPPER_FUNCTION_FAMILIES).flat());
  const full = name.length >= 4 ? ABBREVIATED.find((one) => one.startsWith(name)) : undefined;
  return registry.named(full ?? name) ?? (name.length >= 10 ? registry.find(name.slice(0, 10)) : undefined);
}
