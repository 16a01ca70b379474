// Holds what the subcommands that change a table share.
import { Option, type Command } from 'commander';
import type { Job } from '../base/job.ts';
import { UserError } from '../base/user-error.ts';
import { splitAssignment } from '../engine/changes/assignment.ts';
import type { Sample } from '../engine/changes/edit-rows.ts';
import { loadedContent } from '../exchange/field-files.ts';
import { clipped } from '../widgets/text-width.ts';
import type { Setting } from '../workspace/change-request.ts';
import type { Workspace } from '../workspace/workspace.ts';
import { collect, type OpenOptions } from './open-tables.ts';
import { runJob, type Work } from './progress/progress-meter.ts';
import { stoppable } from './stop-signal.ts';

/** The values of the flags of a subcommand that changes a table. */
export interface ChangeOptions extends OpenOptions {
  readonly set?: readonly string[];
  readonly load?: readonly string[];
  readonly dryRun?: boolean;
}

const SAMPLE_WIDTH = 60;

/** Adds the flag --dry-run to a command. */
export function withDryRun(command: Command): Command {
  return command.option('--dry-run', 'say what would happen, and change nothing');
}

/** Makes the flag --set. */
export function setOption(): Option {
  return new Option(
    '--set <field=expression>',
    'what to put in a field; nothing after = makes it blank',
  ).argParser(collect);
}

/** Makes the flag --load. */
export function loadOption(): Option {
  return new Option('--load <field=file>', "put a file's bytes in a memo or a binary field").argParser(
    collect,
  );
}

function loadedSetting(text: string, workspace: Workspace): Setting {
  const [, name, file] = /^([^=]+)=(.+)$/s.exec(text) ?? [];
  if (!name || !file) throw new UserError('Write --load as FIELD=FILE, such as PHOTO=front.jpg.');
  return { name, value: (field) => loadedContent(workspace, field, file) };
}

/** Gives the new values of fields that --set and --load ask for. */
export function settingsOf({ set = [], load = [] }: ChangeOptions, workspace: Workspace): Setting[] {
  return [...set.map(splitAssignment), ...load.map((text) => loadedSetting(text, workspace))];
}

/** Gives a value as a dry run shows it. */
export function sampleValue(text: string): string {
  return text === '' ? '(blank)' : clipped(text, SAMPLE_WIDTH);
}

/** Gives the line by which a dry run shows one changed value. */
export function sampleLine({ recno, field, old, fresh }: Sample): string {
  return `Record ${recno}, ${field}: ${sampleValue(old)} -> ${sampleValue(fresh)}`;
}

/** Runs a change with a progress line. A signal stops it, and then nothing is changed. */
export function runChange<T>(work: Work, job: Job<T>): Promise<T> {
  return stoppable('Stopped. Nothing was changed.', (signal) => runJob(work, job, signal));
}
