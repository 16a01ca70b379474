// SYS() gives FoxPro's facts by number. Those about the hardware describe a plain PC with room to spare.
import { basename, dirname, relative, resolve, win32 } from 'node:path';
import { dayOf, now, SECONDS_A_DAY } from '../../base/calendar.ts';
import { UserError } from '../../base/user-error.ts';
import { runSystemConversion, SYSTEM_CONVERSIONS } from '../../query/values/system-conversions.ts';
import { EDGES } from '../console/screen.ts';
import type { Machine } from '../machine.ts';
import { asTagged, asText, asWhole, datumOf, plainText, type Datum, type Plain } from '../values/datum.ts';

const BORDER_NAMES: Readonly<Record<string, string>> = {
  [EDGES.double]: 'DOUBLE',
  [EDGES.panel]: 'PANEL',
  '': 'NONE',
};

let uniqueCount = 0;

function uniqueDigits(): string {
  return String((Date.now() * 7 + process.pid + uniqueCount++) % 1e8).padStart(8, '0');
}

/** Gives the text of what another built-in function gives. */
function builtIn(machine: Machine, name: string, ...args: Datum[]): string {
  return plainText(
    datumOf(machine.language.functions.required(name).run!(machine, ...args)),
    machine.settings,
  ).trim();
}

function pathText({ dialect, folders }: Machine, path: string): string {
  return dialect.folderText === 'system'
    ? resolve(path)
    : win32.join(folders.dosPath, relative(folders.current, path));
}

/** Names the file that is running, or with a level the one that many calls from the start. */
function programFile(machine: Machine, level?: Datum): string {
  const { calls, dialect } = machine;
  if (!dialect.name) return calls.file.path ?? '';
  const frame = level ? calls.frame.chain.at(-Math.max(1, asWhole(level))) : calls.frame;
  if (!frame?.routine.file.path) return '';
  const { routine } = frame;
  const path = pathText(machine, routine.file.path!);
  return routine === routine.file.main ? path : `PROCEDURE ${routine.name} ${path}`;
}

/** Gives the number of the tag that orders the selected area, or 0. */
function orderNumber(machine: Machine): string {
  const order = builtIn(machine, 'ORDER').toUpperCase();
  for (let number = 1; order !== ''; number++) {
    const tag = builtIn(machine, 'TAG', datumOf(number)).toUpperCase();
    if (tag === '' || tag === order) return String(tag === '' ? 0 : number);
  }
  return '0';
}

/** Makes the fact that tells the state of a switch. */
function switchText(name: string): (machine: Machine) => string {
  return ({ switches }) => (switches.get(name) ? 'ON' : 'OFF');
}

/** Gives a file's path from the current folder, or from another file's. */
function shortPath({ folders }: Machine, name?: Datum, from?: Datum): string {
  const start = from ? dirname(folders.pathOf(asText(from))) : folders.current;
  return relative(start, folders.pathOf(asText(name)));
}

const SYSTEM: Readonly<Record<number, (machine: Machine, ...values: Datum[]) => string>> = {
  0: () => 'LOCAL # 1',
  1: () => String(dayOf(now())),
  2: () => String(now() % SECONDS_A_DAY),
  3: uniqueDigits,
  5: ({ dialect, folders }) => (dialect.folderText === 'system' ? '' : folders.dosPath.slice(0, 2)),
  6: ({ output }) => output.printFile?.path ?? 'PRN:',
  9: () => '',
  12: () => '655360',
  13: () => 'READY',
  14: (machine, ...values) => builtIn(machine, 'KEY', ...values).toUpperCase(),
  16: programFile,
  17: () => '80486',
  18: ({ entries }) => entries.reading,
  21: orderNumber,
  22: (machine, ...values) => builtIn(machine, 'ORDER', ...values),
  23: () => '0',
  24: () => '0',
  100: switchText('CONSOLE'),
  101: ({ output }) => (output.saysToPrinter ? 'PRINT' : 'SCREEN'),
  102: switchText('PRINTER'),
  103: switchText('TALK'),
  1001: () => '16777216',
  1016: () => '0',
  2000({ folders, entries }, pattern, next) {
    entries.filesFound = next ? entries.filesFound.slice(1) : folders.fitting(asText(pattern));
    return basename(entries.filesFound[0] ?? '').toUpperCase();
  },
  2001: (machine, ...values) => builtIn(machine, 'SET', ...values),
  2002: ({ switches }, on) => (switches.set('CURSOR', on !== undefined && asWhole(on) !== 0), ''),
  2003: ({ dialect, folders }) =>
    dialect.folderText === 'system' ? resolve(folders.current) : folders.dosPath.slice(2),
  2004: (machine) =>
    `${pathText(machine, machine.folders.current).replace(/\\$/, '')}${machine.dialect.folderText === 'system' ? '/' : '\\'}`,
  2005: () => '',
  2006: ({ settings }) => (settings.display === 'mono' ? 'VGA/Mono' : 'VGA/Color'),
  2010: () => '255',
  2014: shortPath,
  2015: () => `_R${uniqueDigits()}`,
  2016: ({ entries }) => entries.showing,
  2018: ({ errors }) => errors.last?.fault.subject?.toUpperCase() ?? '',
  2019: () => '',
  2020({ folders }) {
    const { blocks, bsize } = folders.files.diskOf(folders.current);
    return String(blocks * bsize);
  },
  2023: (machine) => SYSTEM[2003]!(machine),
};

/** The numbers that SYS() takes, as a list for messages and help. */
export const SYSTEM_NUMBERS = Object.keys({ ...SYSTEM, ...SYSTEM_CONVERSIONS }).join(', ');

/** Runs SYS(). */
export function system(machine: Machine, number: Datum, ...values: Datum[]): string {
  const read = SYSTEM[asWhole(number)];
  if (read) return read(machine, ...values);
  if (asWhole(number) in SYSTEM_CONVERSIONS)
    return runSystemConversion(asWhole(number), values.map(asTagged), machine.scope);
  throw new UserError(
    `SYS(${asWhole(number)}) is not supported. Those that are: ${SYSTEM_NUMBERS}.`,
    'unsupported',
  );
}

/** Gives what SET() answers for the options of FoxPro that have no switch or setting of their own. */
export function foxProOptions({
  output,
  fieldsList,
  switches,
  areas,
  entries,
}: Machine): Record<string, () => Plain> {
  const skipped = areas.current && areas.skipsThrough.get(areas.current);
  return {
    FIELDS: () => fieldsList.isOn,
    SKIP: () => skipped?.map(({ alias }) => alias).join(', ') ?? '',
    UDFPARMS: () => (switches.get('UDFPARMS') ? 'REFERENCE' : 'VALUE'),
    MESSAGE: () => entries.messageRow,
    BORDER: () => BORDER_NAMES[output.desktop.base.usualEdges] ?? 'SINGLE',
    // The commands that set the rest have no effect here.
    BLOCKSIZE: () => 64,
    DISPLAY: () => 'VGA25',
    HOURS: () => 12,
    ODOMETER: () => 100,
    REFRESH: () => 0,
    TOPIC: () => '',
    TYPEAHEAD: () => 20,
  };
}
