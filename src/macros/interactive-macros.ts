// This file records and plays macros for a user who is at the keyboard.
import { basename, join, relative, sep } from 'node:path';
import { stemOf } from '../base/files/find-file.ts';
import { messageOf, UserError } from '../base/user-error.ts';
import type { Desk, Macros } from '../screens/desk/desk.ts';
import type { ShownArea } from '../screens/desk/shown-area.ts';
import type { Input } from '../widgets/keys.ts';
import { printable } from '../widgets/text-width.ts';
import type { GivenValues } from '../workspace/variables.ts';
import { linkLines } from './macro-links.ts';
import { MissingVariable } from './macro-variables.ts';
import { parseMacro, VERSION, type Macro } from './parse-macro.ts';
import { playSteps } from './play-steps.ts';
import { Recorder } from './recorder.ts';

/** Stands in for the values of --var when a macro is only being checked. */
class AnyValues extends Map<string, string> {
  override get(): string {
    return '1';
  }
}

/** Returns the command-line arguments with which a run starts where the recording did. */
function openingOf({ workspace, sheet }: ShownArea): string {
  if (!sheet || sheet.area.isResult) return '';
  const relations = workspace
    .routesFrom(sheet.area)
    .filter(({ parent, child }) => parent === sheet.area && !child.isResult);
  const clauses = relations.map(
    ({ key, child, on }) =>
      ` --relate '${key} INTO ${stemOf(child.table.path)}${on === key ? '' : ` ON ${on}`}'`,
  );
  return ` ${stemOf(sheet.area.table.path)}${clauses.join('')}`;
}

class InteractiveMacros implements Macros {
  private recorder: Recorder | undefined;
  private opening = '';

  constructor(private readonly desk: Desk) {}

  get isRecording(): boolean {
    return this.recorder !== undefined;
  }

  record(): void {
    this.recorder = new Recorder(this.desk.session);
    this.opening = openingOf(this.desk.shown);
    this.desk.session.listener = this.recorder.listener;
  }

  recorded(fileName: string): string {
    const heading = printable(`# dbfdesk run ${fileName}${this.opening}`);
    const lines = this.recorder!.text();
    const links = linkLines(this.desk.workspace, lines.join('\n'));
    return [heading, `version ${VERSION}`, ...links, ...lines, ''].join('\n');
  }

  noteWrite(name: string, wasAsked: boolean): void {
    this.recorder?.noteWrite(name, wasAsked);
  }

  stop(): void {
    this.recorder = this.desk.session.listener = undefined;
  }

  check(path: string, text: string): void {
    parseMacro(this.desk.workspace.access.files, path, text, new AnyValues());
  }

  async play(path: string): Promise<void> {
    const read = await this.read(path, new Map(this.desk.options.given));
    if (read) void this.run(...read);
  }

  /** Parses a macro, asking for each variable that has no value. */
  private async read(path: string, given: Map<string, string>): Promise<[Macro, GivenValues] | undefined> {
    const { session, workspace } = this.desk;
    const { files } = workspace.access;
    try {
      return [parseMacro(files, path, files.readText(path, workspace.warn), given), given];
    } catch (error) {
      if (!(error instanceof MissingVariable)) throw error;
      const title = `${basename(path)} asks for ${error.variable}`;
      const help = `On the command line, --var ${error.variable}=VALUE gives it.`;
      const value = await session.askUnderMenu({ title, help }, String);
      return value === undefined
        ? undefined
        : this.read(path, given.set(error.variable.toUpperCase(), value));
    }
  }

  /**
   * Plays a macro. The screens behave as in a run from the command line. Keys typed meanwhile are sent afterwards,
   * unless the macro fails.
   */
  private async run(macro: Macro, given: GivenValues): Promise<void> {
    const { desk } = this;
    const { session, options, folder } = desk;
    const [{ keymap }, stopper] = [session, new AbortController()];
    const held: Input[] = [];
    session.drive({
      onInput: (input) =>
        session.isStopKey(input) ? stopper.abort(new UserError('You stopped it here.')) : held.push(input),
      line: () => ({ status: `Playing ${basename(macro.path)}`, hints: ['Esc Stop'] }),
    });
    desk.options = { ...options, given, isUnattended: true };
    const failure = await playSteps(macro, desk, { signal: stopper.signal }).catch(messageOf);
    [desk.options, session.keymap] = [options, keymap];
    session.drive(undefined);
    if (failure) return this.report(failure);
    this.recorder?.include(relative(folder, macro.path));
    for (const input of held) session.send(input);
  }

  /**
   * Shows why a macro stopped. `failure` starts with the macro's path, from which the table's own folder is left
   * out.
   */
  private report(failure: string): void {
    const { session, folder } = this.desk;
    const own = join(folder, sep);
    const text = `The macro has stopped at ${failure.startsWith(own) ? failure.slice(own.length) : failure}`;
    if (session.top?.problem !== undefined) session.notify(text);
    else if (!session.isEnded) session.start(() => session.showError(new UserError(text)));
  }
}

/** Makes the recorder and player behind a desk's Macro menu. */
export function interactiveMacros(desk: Desk): Macros {
  return new InteractiveMacros(desk);
}
