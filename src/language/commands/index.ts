import { UserError } from '../../base/user-error.ts';
import { excerpt } from '../../base/wording.ts';
import { wrapped } from '../../widgets/text-width.ts';
import { commandTable, ignored, type Command, type CommandEntry, type ListedCommand } from '../command.ts';
import { joinedFamilies } from '../families.ts';
import type { Machine } from '../machine.ts';
import { ASKING } from './asking.ts';
import { CHANGING } from './changing.ts';
import { CONTROL } from './control.ts';
import { COPYING } from './copying.ts';
import { CREATING } from './creating.ts';
import { DEBUGGING } from './debugging.ts';
import { CREATE_SESSION, DESIGNERS, MISSING_DESIGNERS } from './designers.ts';
import { DRAWING_OPTIONS } from './drawing-options.ts';
import { DRAWING } from './drawing.ts';
import { FILES } from './files.ts';
import { FOXPRO_COMMANDS } from './foxpro-commands.ts';
import { INDEXES } from './indexes.ts';
import { JOINING } from './joining.ts';
import { LISTING } from './listing.ts';
import { MEMO_FILES } from './memo-files.ts';
import { MENUS } from './menus.ts';
import { MOVING } from './moving.ts';
import { NEW_TABLES } from './new-tables.ts';
import { OBJECTS } from './objects.ts';
import { OPENING } from './opening.ts';
import { IGNORED_SET_COMMANDS, OPTIONS } from './options.ts';
import { OUTPUT_OPTIONS } from './output-options.ts';
import { PRINT_JOBS } from './print-jobs.ts';
import { PRINTING } from './printing.ts';
import { PROCEDURES } from './procedures.ts';
import { PROJECTS } from './projects.ts';
import { READING } from './reading.ts';
import { INSERTING } from './record-editing.ts';
import { REPORT_COMMANDS } from './report-commands.ts';
import { SAVED_WINDOWS } from './saved-windows.ts';
import { SCATTER } from './scatter.ts';
import { SCREENS } from './screens.ts';
import { SQL } from './sql.ts';
import { TOTALS } from './totals.ts';
import { TRANSACTIONS } from './transactions.ts';
import { VARIABLES } from './variables.ts';
import { VIEWS } from './views.ts';
import { WHOLE_TABLES } from './whole-tables.ts';
import { WINDOWS } from './windows.ts';

function helpLines(topic: string, { language }: Machine): string[] {
  if (topic === '')
    return [
      ...Object.entries(COMMAND_FAMILIES).flatMap(([title, commands]) =>
        wrapped(`${title}: ${commands.map(({ name }) => name).join(', ')}`, 78),
      ),
      'HELP and a name explains a command or a function.',
    ];
  const wanted = topic.toUpperCase().replace(/\(.*/, '');
  const commands = Object.values(COMMAND_FAMILIES)
    .flat()
    .filter(({ name, synonyms = [] }) => [name, ...synonyms].some((one) => one.startsWith(wanted)));
  const builtIn = language.functions.named(wanted);
  const entries = [
    ...commands.map(({ name, usage = '', help }) => ({ usage: `${name} ${usage}`, help })),
    ...(builtIn ? [builtIn] : []),
  ];
  if (entries.length === 0)
    throw new UserError(
      `There is no command or function ${excerpt(topic)}. HELP alone lists the commands.`,
      'noCommand',
    );
  return entries.flatMap(({ usage, help }) => [
    ...wrapped(usage, 78),
    ...wrapped(help, 74).map((line) => `    ${line}`),
  ]);
}

const HELP: CommandEntry = {
  usage: '[name]',
  help: 'Lists the commands, or explains a command or a function',
  example: ['HELP EXIT', 'EXIT Leaves a loop'],
  read(reader, machine) {
    const topic = reader.rest();
    return () => helpLines(topic, machine).forEach((line) => machine.output.printLine(line));
  },
};

/** All the commands that HELP and the reference offer, under the headings that they use. */
export const COMMAND_FAMILIES: Readonly<Record<string, readonly ListedCommand[]>> = joinedFamilies(
  {
    'Work areas': [...OPENING, ...VIEWS],
    Moving: MOVING,
    'Listing and totals': [...LISTING, ...TOTALS, ...commandTable({ HELP })],
    'Changing records': [...CHANGING, ...INSERTING, ...SCATTER, ...TRANSACTIONS],
    SQL,
    Indexes: INDEXES,
    'Tables and files': [
      ...COPYING,
      ...NEW_TABLES,
      ...JOINING,
      ...CREATING,
      ...FILES,
      ...MEMO_FILES,
      ...WHOLE_TABLES,
    ],
    'Screens and reports': [...SCREENS, ...DESIGNERS, ...PROJECTS],
    Variables: VARIABLES,
    'Branches and loops': CONTROL,
    Procedures: PROCEDURES,
    Debugging: DEBUGGING,
    'Printing and asking': [...PRINTING, ...PRINT_JOBS, ...DRAWING, ...READING, ...ASKING],
    'Windows and menus': [...WINDOWS, ...SAVED_WINDOWS, ...MENUS],
    Objects: OBJECTS,
    Options: [...OPTIONS, ...OUTPUT_OPTIONS, ...DRAWING_OPTIONS],
  },
  FOXPRO_COMMANDS,
  REPORT_COMMANDS,
);

/** The commands that are accepted so that old programs run, but have no effect and are not offered. */
export const IGNORED_COMMANDS: readonly Command[] = [
  ...IGNORED_SET_COMMANDS,
  CREATE_SESSION,
  ...[
    'CLEAR MACROS',
    'CLEAR PROGRAM',
    'SAVE MACROS',
    'RELEASE LIBRARY',
    'RELEASE MODULE',
    'ON MOUSE',
    'ON SHUTDOWN',
  ].map((name) => ({
    name,
    help: '',
    read: ignored,
  })),
];

/** Every command that a program may use, in the order in which abbreviations are tried. */
export const COMMANDS: readonly Command[] = [
  ...Object.values(COMMAND_FAMILIES).flat(),
  ...IGNORED_COMMANDS,
  ...MISSING_DESIGNERS,
];
