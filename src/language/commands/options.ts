// SET: the settings that the screens share, the switches that only programs have, and where output goes.
import { resolve } from 'node:path';
import { isFolder } from '../../base/files/find-file.ts';
import { stepless } from '../../base/job.ts';
import { attempt, UserError } from '../../base/user-error.ts';
import { DATE_STYLES } from '../../query/rules.ts';
import { DEFAULT_SETTINGS, SETTINGS, withSetting, type SettingName } from '../../workspace/settings.ts';
import { outputPath } from '../clauses/destination.ts';
import { ignored, withoutClauses, type Command } from '../command.ts';
import { optionalValue } from '../expressions/formula.ts';
import { TextSink } from '../files/text-sink.ts';
import type { Machine } from '../machine.ts';
import { optionalName, type Named, type Reader } from '../reader.ts';
import type { Statement } from '../source/blocks.ts';
import { isKeyword } from '../source/keywords.ts';
import type { Steps } from '../steps.ts';
import { SWITCHES } from '../switches.ts';
import { asText, asWhole, isTrue } from '../values/datum.ts';

function readOnOrOff(reader: Reader): () => Steps<boolean> {
  const word = reader.word('ON', 'OFF');
  if (!word && !reader.ahead.startsWith('(')) throw reader.missing('ON or OFF');
  const formula = word ? undefined : reader.formula();
  return function* () {
    const value = yield* optionalValue(formula);
    return value === undefined
      ? word === 'ON'
      : value?.type === 'C'
        ? /^\s*ON/i.test(asText(value))
        : isTrue(value);
  };
}

function setSwitch(name: string): Command['read'] {
  return (reader, machine) => {
    if (!SWITCHES[name]!.help && !/^(ON|OFF)$/i.test(reader.ahead)) return ignored(reader, machine);
    const state = reader.word('WINDOW', 'NOWINDOW')
      ? () => stepless(() => machine.switches.get(name)!)
      : readOnOrOff(reader);
    return function* () {
      machine.switches.set(name, yield* state());
    };
  };
}

function change(machine: Machine, name: SettingName, text: string | undefined): void {
  const { settings } = machine;
  machine.changeSettings(
    text === undefined ? { ...settings, [name]: DEFAULT_SETTINGS[name] } : withSetting(settings, name, text),
  );
}

function sharedSwitch(name: SettingName, written = name.toUpperCase()): Command {
  const read: Command['read'] = (reader, machine) => {
    const state = readOnOrOff(reader);
    return function* () {
      change(machine, name, (yield* state()) ? 'on' : 'off');
    };
  };
  return { name: `SET ${written}`, usage: 'ON | OFF', help: SETTINGS[name].help, read };
}

function sharedValue(name: SettingName, usage: string): Command {
  const read: Command['read'] = (reader, machine) => {
    if (reader.word('LEFT', 'RIGHT')) return ignored(reader, machine);
    reader.expect('TO');
    const value = reader.isDone || reader.word('AUTOMATIC') ? undefined : reader.formula();
    const isSeconds = reader.word('SECONDS');
    return function* () {
      const given = yield* optionalValue(value);
      const text =
        given?.type === 'N'
          ? String(Math.max(0, asWhole(given)) * (isSeconds ? 10 : 1))
          : given && `"${asText(given)}"`;
      change(machine, name, text ?? undefined);
    };
  };
  return { name: `SET ${name.toUpperCase()}`, usage: `TO [${usage}]`, help: SETTINGS[name].help, read };
}

/** Clipper's SET DATE FORMAT gives the order, the mark and the century in one. */
function readSetDate(reader: Reader, machine: Machine): Statement {
  const isFormat = reader.word('FORMAT');
  reader.word('TO');
  const style = reader.named();
  return function* () {
    const written = (yield* style()).toUpperCase();
    const order = written.replace(/[^DMY]|(.)(?=\1)/g, '');
    const names = Object.keys(DATE_STYLES).map((name) => name.toUpperCase());
    change(
      machine,
      'date',
      isFormat
        ? order
        : (names.find((name) => isKeyword(written, name) || written === `${name}ESE`) ?? written),
    );
    if (!isFormat) return;
    change(machine, 'mark', /[/.-]/.exec(written)?.[0]);
    change(machine, 'century', written.includes('YYYY') ? 'on' : 'off');
  };
}

/** A bare word is a variable if there is one of that name, since programs keep the old collation in one to restore it. */
function readSetCollate(reader: Reader, machine: Machine): Statement {
  reader.expect('TO');
  const word = reader.match(/^\w+(?=\s*$)/);
  const formula = word === undefined && !reader.isDone ? reader.formula() : undefined;
  return function* () {
    const value =
      word === undefined ? yield* optionalValue(formula) : machine.calls.variable(word.toUpperCase());
    change(machine, 'collate', value === undefined ? word : asText(value).trim());
  };
}

/** What follows TO, to the end of the line. */
function readFolders(reader: Reader): Named | undefined {
  reader.word('TO');
  if (reader.isDone) return undefined;
  const written = /^[("']/.test(reader.ahead) ? undefined : reader.rest();
  return written === undefined ? reader.named() : () => stepless(() => written);
}

function readSetPath(reader: Reader, machine: Machine): Statement {
  const list = readFolders(reader);
  return function* () {
    const names = ((yield* optionalName(list)) ?? '').split(/[;,]/).filter((name) => name.trim() !== '');
    const path = names
      .map((name) => attempt(() => machine.folders.pathOf(name)))
      .filter((one) => typeof one === 'string');
    machine.changeSettings({ ...machine.settings, path });
  };
}

function readSetDefault(reader: Reader, { folders }: Machine): Statement {
  const folder = readFolders(reader);
  return function* () {
    const name = (yield* optionalName(folder)) ?? '';
    const path = name === '' ? folders.home : folders.pathOf(/^[a-z]$/i.test(name) ? `${name}:` : name);
    if (!isFolder(path))
      throw new UserError(`The folder ${name} does not exist; it would be ${resolve(path)}.`);
    folders.current = path;
  };
}

function readSink(reader: Reader, machine: Machine): () => Steps<TextSink | undefined> {
  reader.match(/^FILE\s/i);
  const name = reader.isDone ? undefined : reader.named();
  const isAdditive = reader.word('ADDITIVE') !== undefined;
  return function* () {
    const file = yield* optionalName(name);
    return !file || /^(PRN|LPT\d|COM\d):?$/i.test(file)
      ? undefined
      : new TextSink(machine.workspace.access, outputPath(machine, file, '.txt'), isAdditive);
  };
}

function readSetAlternate(reader: Reader, machine: Machine): Statement {
  if (!reader.word('TO')) return setSwitch('ALTERNATE')(reader, machine);
  const sink = readSink(reader, machine);
  return function* () {
    machine.output.setAlternate(undefined);
    machine.output.setAlternate(yield* sink());
  };
}

function readSetPrinter(reader: Reader, machine: Machine): Statement {
  if (!reader.word('TO')) return setSwitch('PRINTER')(reader, machine);
  const sink = readSink(reader, machine);
  return function* () {
    yield* machine.output.endPrinting();
    machine.output.printFile = yield* sink();
  };
}

function readSetDevice(reader: Reader, machine: Machine): Statement {
  reader.expect('TO');
  const device = reader.expect('SCREEN', 'PRINTER', 'FILE');
  const sink = device === 'FILE' ? readSink(reader, machine) : undefined;
  return function* () {
    const { output } = machine;
    output.saysToPrinter = device !== 'SCREEN';
    if (sink) yield* output.endPrinting();
    if (sink) output.printFile = yield* sink();
  };
}

function readSetMargin(reader: Reader, { output }: Machine): Statement {
  reader.expect('TO');
  const setMargin = (margin: number): void =>
    void (output.printer.margin = Math.max(0, Math.min(margin, 255)));
  return reader.isDone ? () => setMargin(0) : reader.formula().into((margin) => setMargin(asWhole(margin)));
}

/** These have nothing to act on here, and leaving them out changes no answer. */
const IGNORED_OPTIONS =
  'BORDER DISPLAY FUNCTION ODOMETER REFRESH TYPEAHEAD BLOCKSIZE MESSAGES HOURS TOPIC MACKEY READBORDER PALETTE'.split(
    ' ',
  );

const OWN: readonly Command[] = [
  sharedSwitch('exact'),
  sharedSwitch('deleted'),
  sharedSwitch('century'),
  sharedSwitch('headings'),
  { name: 'SET DATE', usage: '[TO] style', help: SETTINGS.date.help, read: readSetDate },
  {
    name: 'SET COLLATE',
    usage: 'TO [collation]',
    help: 'Chooses the order of text, for sorting, new indexes and comparisons',
    read: readSetCollate,
  },
  sharedValue('mark', 'character'),
  sharedValue('epoch', 'year'),
  sharedValue('decimals', 'count'),
  sharedValue('point', 'character'),
  sharedValue('separator', 'character'),
  sharedValue('currency', 'sign'),
  sharedValue('reprocess', 'tries'),
  {
    name: 'SET PATH',
    usage: 'TO [folder; ...]',
    help: 'Names more folders to look in for files',
    read: readSetPath,
  },
  {
    name: 'SET DEFAULT',
    synonyms: ['SET DIRECTORY', 'CD'],
    usage: 'TO [folder]',
    help: 'Changes the folder of the files that are named without one',
    read: readSetDefault,
  },
  {
    name: 'SET ALTERNATE',
    usage: 'TO [file [ADDITIVE]] | ON | OFF',
    help: 'Names a file, and copies the output to it',
    read: readSetAlternate,
  },
  {
    name: 'CLOSE ALTERNATE',
    help: 'Closes that file',
    read: withoutClauses(({ output }) => output.setAlternate(undefined)),
  },
  {
    name: 'SET PRINTER',
    usage: 'TO [file [ADDITIVE]] | ON | OFF',
    help: 'Copies the output to the printer, or to a file in its place. TO alone sends off what has gathered',
    read: readSetPrinter,
  },
  {
    name: 'CLOSE PRINTER',
    help: 'Sends off what has gathered',
    read: withoutClauses(({ output }) => output.endPrinting()),
  },
  {
    name: 'SET DEVICE',
    usage: 'TO SCREEN | PRINTER | FILE name',
    help: 'Says where @ SAY goes',
    read: readSetDevice,
  },
  {
    name: 'SET MEMOWIDTH',
    usage: 'TO columns',
    help: 'Sets where MLINE() and MEMLINES() wrap text',
    read: (reader, machine) => (
      reader.expect('TO'),
      reader.formula().into((width) => void (machine.memoWidth = asWhole(width)))
    ),
  },
  { name: 'SET MARGIN', usage: 'TO columns', help: "Sets the printer's left margin", read: readSetMargin },
];

export const OPTIONS: readonly Command[] = [
  ...OWN,
  ...Object.entries(SWITCHES).flatMap(([name, { help }]) =>
    help && !OWN.some((own) => own.name === `SET ${name}`)
      ? {
          name: `SET ${name}`,
          synonyms: name === 'NEAR' ? ['SET SOFTSEEK'] : [],
          usage: 'ON | OFF',
          help,
          read: setSwitch(name),
        }
      : [],
  ),
];

export const IGNORED_SET_COMMANDS: readonly Command[] = [
  ...Object.entries(SWITCHES).flatMap(([name, { help }]) =>
    help ? [] : { name: `SET ${name}`, help: '', read: setSwitch(name) },
  ),
  ...IGNORED_OPTIONS.map((name) => ({ name: `SET ${name}`, help: '', read: ignored })),
];
