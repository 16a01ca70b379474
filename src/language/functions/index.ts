import { EXPRESSION_FUNCTIONS } from '../../query/functions/index.ts';
import { FunctionRegistry } from '../../query/functions/registry.ts';
import { joinedFamilies } from '../families.ts';
import type { ProgramFunction } from '../machine.ts';
import { AREA_FUNCTIONS } from './areas.ts';
import { ARRAY_FUNCTIONS } from './arrays.ts';
import { CONSOLE_FUNCTIONS } from './console.ts';
import { COMPUTER_FUNCTIONS, DBASE_FUNCTIONS } from './dbase-functions.ts';
import { FILE_FUNCTIONS } from './files.ts';
import { FOXPRO_FUNCTIONS } from './foxpro-functions.ts';
import { OBJECT_FUNCTIONS } from './object-functions.ts';
import { REPORT_FUNCTIONS } from './report-functions.ts';
import { RUNNING_FUNCTIONS } from './running.ts';
import { SHARED_FUNCTIONS } from './shared.ts';
import { TEXT_FUNCTIONS } from './text.ts';
import { WINDOW_FUNCTIONS } from './windows.ts';

/** The functions that need a program, under the headings that the reference uses. */
export const PROGRAM_FUNCTION_FAMILIES: Readonly<Record<string, readonly ProgramFunction[]>> = joinedFamilies(
  {
    'Work areas and locks': [...AREA_FUNCTIONS, ...DBASE_FUNCTIONS],
    Arrays: ARRAY_FUNCTIONS,
    'Lines of text': TEXT_FUNCTIONS,
    'The screen and the keyboard': [...CONSOLE_FUNCTIONS, ...COMPUTER_FUNCTIONS],
    'Windows and menus': WINDOW_FUNCTIONS,
    Files: FILE_FUNCTIONS,
    'The running program': RUNNING_FUNCTIONS,
    'Objects and their values': OBJECT_FUNCTIONS,
  },
  FOXPRO_FUNCTIONS,
  REPORT_FUNCTIONS,
);

/** The registry that programs use: the functions of every expression, extended by those above. */
export const PROGRAM_FUNCTIONS = new FunctionRegistry<ProgramFunction>(
  [...Object.values(PROGRAM_FUNCTION_FAMILIES).flat(), ...SHARED_FUNCTIONS],
  EXPRESSION_FUNCTIONS,
);
