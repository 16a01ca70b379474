// Makes the manual page from the command definitions.
import type { Command, Option } from 'commander';
import { examplesOf } from '../examples.ts';
import { commandsUnder, optionsOf, pathOf } from './commands-tree.ts';

type Entry = readonly [term: string, meaning: string];

const EXIT_CODES: readonly Entry[] = [
  ['0', 'Success.'],
  ['1', 'Failure. The message on standard error says what to do next.'],
  ['2', 'Wrong usage.'],
];
const FILES: readonly Entry[] = [
  ['~/.config/dbfdesk/dbfdesk.ini', 'Your settings. Those in a dbfdesk.ini beside the table win over them.'],
  ['ALIAS.QDB', "A table's saved queries."],
  ['NAME.view, NAME.keys', 'Views and macros, beside the table.'],
];

function roff(text: string): string {
  return text
    .replaceAll('\\', '\\e')
    .replaceAll('-', '\\-')
    .replaceAll("'", '\\(aq')
    .replace(/^\./gm, '\\&.');
}

function entryLines([term, meaning]: Entry): string[] {
  return ['.TP', `\\fB${roff(term)}\\fR`, roff(meaning)];
}

function optionLines({ flags, description, argChoices }: Option): string[] {
  return entryLines([flags, argChoices ? `${description}: ${argChoices.join(', ')}` : description]);
}

function exampleLines(command: Command): string[] {
  return ['.PP', '.nf', ...examplesOf(command).map(roff), '.fi'];
}

/**
 * Gives the section of one subcommand. The options that the full screen takes too are only named, since they are
 * described once.
 */
function commandLines(command: Command, program: Command): string[] {
  const isCommon = ({ flags }: Option): boolean => optionsOf(program).some((one) => one.flags === flags);
  const options = optionsOf(command);
  const common = options.filter(isCommon).flatMap(({ long }) => (long === '--help' ? [] : long!));
  return [
    `.SS "${roff(`${pathOf(command).join(' ')} ${command.usage()}`)}"`,
    roff(command.description()),
    ...command.registeredArguments.flatMap((one) =>
      one.description ? entryLines([one.name(), one.description]) : [],
    ),
    ...options.filter((option) => !isCommon(option)).flatMap(optionLines),
    ...(common.length > 0 ? ['.PP', roff(`Also ${common.join(', ')}.`)] : []),
    ...exampleLines(command),
  ];
}

/** Gives the manual page in roff. */
export function manualPage(program: Command): string {
  const [summary = '', ...more] = program.description().split('\n');
  return [
    `.TH DBFDESK 1 "" "dbfdesk ${program.version()}" "User Commands"`,
    '.nh',
    '.ad l',
    '.SH NAME',
    `dbfdesk \\- ${roff(summary)}`,
    '.SH SYNOPSIS',
    '.nf',
    ...`dbfdesk ${program.usage()}`.split(/\n */).map(roff),
    '.fi',
    '.SH DESCRIPTION',
    ...more.map(roff),
    ...exampleLines(program),
    '.SH OPTIONS',
    ...optionsOf(program).flatMap(optionLines),
    '.SH COMMANDS',
    ...commandsUnder(program)
      .slice(1)
      .flatMap((command) => commandLines(command, program)),
    '.SH "EXIT STATUS"',
    ...EXIT_CODES.flatMap(entryLines),
    '.SH FILES',
    ...FILES.flatMap(entryLines),
    '',
  ].join('\n');
}
