// These commands say where output goes besides the screen: to a file, or to the printer.
import { whyNoPrinter } from '../../reports/output/send-pages.ts';
import { outputPath } from '../clauses/destination.ts';
import { commandTable, withoutClauses } from '../command.ts';
import { isPrinterName } from '../files/folders.ts';
import { TextSink } from '../files/text-sink.ts';
import type { Machine } from '../machine.ts';
import { optionalName, type Reader } from '../reader.ts';
import type { Statement } from '../source/blocks.ts';
import type { Steps } from '../steps.ts';
import { asWhole } from '../values/datum.ts';
import { setSwitch } from './options.ts';

function readSink(reader: Reader, machine: Machine, extension = '.txt'): () => Steps<TextSink | undefined> {
  reader.match(/^FILE\s/i);
  const name = reader.isDone ? undefined : reader.named();
  const isAdditive = reader.word('ADDITIVE') !== undefined;
  return function* () {
    const file = yield* optionalName(name);
    return !file || isPrinterName(file)
      ? undefined
      : new TextSink(machine.workspace.access, outputPath(machine, file, extension), isAdditive);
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

/** The dot prompt says so if printing is turned on while there is nothing to print on. */
function readPrinterSwitch(reader: Reader, machine: Machine): Statement {
  const { switches, output, workspace } = machine;
  const turn = setSwitch('PRINTER')(reader, machine);
  return function* () {
    yield* turn() ?? [];
    const reason = switches.get('PRINTER') && !output.printFile && whyNoPrinter(workspace);
    if (reason) machine.talk(reason);
  };
}

function readSetPrinter(reader: Reader, machine: Machine): Statement {
  if (!reader.word('TO')) return readPrinterSwitch(reader, machine);
  const sink = readSink(reader, machine, machine.dialect.isClipper ? '.prn' : '.txt');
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

/** The SET commands for output, and the commands that close their files. */
export const OUTPUT_OPTIONS = commandTable({
  'SET ALTERNATE': {
    usage: 'TO [file [ADDITIVE]] | ON | OFF',
    help: 'Names a file, and copies the output to it',
    example: ['SET ALTERNATE TO a; SET ALTERNATE ON; ? "kept"; SET ALTERNATE TO; TYPE a.txt', 'kept kept'],
    read: readSetAlternate,
  },
  'CLOSE ALTERNATE': {
    help: 'Closes that file',
    example: ['SET ALTE TO a; SET ALTE ON; ? 1; CLOSE ALTERNATE; ? 2; CLEAR; TYPE a.txt', '1'],
    read: withoutClauses(({ output }) => output.setAlternate(undefined)),
  },
  'SET PRINTER': {
    usage: 'TO [file [ADDITIVE]] | ON | OFF',
    help: 'Copies the output to the printer, or to a file in its place. TO alone sends off what has gathered',
    example: ['SET PRINTER TO p; SET PRINTER ON; ? "sent"; SET PRINTER TO; TYPE p.txt', 'sent sent'],
    read: readSetPrinter,
  },
  'CLOSE PRINTER': {
    help: 'Sends off what has gathered',
    example: ['SET PRINTER TO p; ??? "a"; CLOSE PRINTER; ??? "b"; TYPE p.txt', 'a'],
    read: withoutClauses(({ output }) => output.endPrinting()),
  },
  'SET DEVICE': {
    usage: 'TO SCREEN | PRINTER | FILE name',
    help: 'Says where @ SAY goes',
    example: ['SET DEVICE TO FILE p; @ 0, 2 SAY "x"; CLOSE PRINTER; ? AT("x", FILETOSTR("p.txt"))', '3'],
    read: readSetDevice,
  },
  'SET MARGIN': {
    usage: 'TO columns',
    help: "Sets the printer's left margin",
    example: ['SET PRINTER TO p; SET MARGIN TO 4; ??? "x"; ? AT("x", FILETOSTR("p.txt"))', '5'],
    read: readSetMargin,
  },
});
