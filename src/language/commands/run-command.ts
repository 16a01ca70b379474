// RUN carries out the common commands of DOS by itself, and gives any other to a shell if the user allows that.
import { userFolder } from '../../base/environment.ts';
import { UserError } from '../../base/user-error.ts';
import { TEXT_LIMIT } from '../../base/value.ts';
import { excerpt } from '../../base/wording.ts';
import type { Access } from '../../engine/access.ts';
import { settingsFileIn } from '../../workspace/files/settings-files.ts';
import type { Workspace } from '../../workspace/workspace.ts';
import type { Machine } from '../machine.ts';
import type { Reader } from '../reader.ts';
import type { Statement } from '../source/blocks.ts';
import { dosCommandIn } from './dos-commands.ts';

/** Only the user's own settings can allow a shell, since anyone who can write to a data folder can change a program. */
function checkShell({ access, settings }: Workspace): void {
  const refusal = access.whyNot('startProcesses', 'RUN cannot be used');
  if (refusal) throw new UserError(refusal, 'unsupported');
  if (!settings.run)
    throw new UserError(
      `RUN is off. To allow it, put run=on in ${settingsFileIn(userFolder())}, or give --setting run=on.`,
      'unsupported',
    );
}

/** Reads RUN. A program that names no dialect and may use a shell has the shell run every command. */
export function readRun(reader: Reader, machine: Machine): Statement {
  const formula = /^\(.*\)$/.test(reader.ahead) ? reader.formula() : undefined;
  const written = reader.rest();
  const { workspace, folders, output, areas } = machine;
  const ownWork = (command: string): ReturnType<typeof dosCommandIn> =>
    machine.dialect.name === undefined && workspace.settings.run ? undefined : dosCommandIn(command);
  const known = formula ? formula.tree.kind === 'text' && formula.tree.value : written;
  if (known) reader.checks.push(() => void (ownWork(known) ?? checkShell(workspace)));
  return function* () {
    const command = formula ? yield* formula.asText() : written;
    const work = ownWork(command);
    if (work) return yield* work(machine) ?? [];
    checkShell(workspace);
    areas.commit(true);
    output.flush();
    const printed = yield* machine.user.wait(() => runShell(workspace.access, command, folders.current));
    if (printed !== '') output.printLine(printed);
  };
}

/** Runs a shell command with no standard input, and gives what it printed. */
function runShell(access: Access, command: string, cwd: string): Promise<string> {
  const spawn = access.spawner();
  return new Promise((done, fail) => {
    const child = spawn(command, { cwd, shell: true, stdio: ['ignore', 'pipe', 'pipe'] });
    let printed = '';
    for (const stream of [child.stdout, child.stderr])
      stream
        .setEncoding('utf8')
        .on('data', (text: string) => (printed = (printed + text).slice(-TEXT_LIMIT)));
    child.on('error', () => fail(new UserError(`${excerpt(command)} cannot be started.`)));
    child.on('close', (code) =>
      code === 0
        ? done(printed.trimEnd())
        : fail(new UserError(`${excerpt(command)} failed. ${excerpt(printed.trim(), 300)}`.trim())),
    );
  });
}
