// What the subcommands that change a table share.
import { Option, type Command } from 'commander';
import { finishInTurns, type Job } from '../data/job.ts';
import { UserError } from '../data/user-error.ts';
import { clipped } from '../widgets/text-width.ts';
import { splitAssignment } from '../workspace/changes/assignment.ts';
import type { Setting } from '../workspace/changes/change-request.ts';
import type { Sample } from '../workspace/changes/edit-rows.ts';
import { collect, type OpenOptions } from './open-tables.ts';

export interface ChangeOptions extends OpenOptions {
  readonly set?: readonly string[];
  readonly dryRun?: boolean;
}

const STOPPING_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const SAMPLE_WIDTH = 60;

export function withDryRun(command: Command): Command {
  return command.option('--dry-run', 'say what would happen, and change nothing');
}

export function setOption(): Option {
  return new Option(
    '--set <field=expression>',
    'what to put in a field; nothing after = makes it blank',
  ).argParser(collect);
}

export function settingsOf({ set = [] }: ChangeOptions): Setting[] {
  return set.map(splitAssignment);
}

export function sampleValue(text: string): string {
  return text === '' ? '(blank)' : clipped(text, SAMPLE_WIDTH);
}

export function sampleLine({ recno, field, old, fresh }: Sample): string {
  return `Record ${recno}, ${field}: ${sampleValue(old)} -> ${sampleValue(fresh)}`;
}

/** A signal takes the change back at once, where a kill would leave that to the next open. */
export async function runChange<T>(job: Job<T>): Promise<T> {
  const stopper = new AbortController();
  const stop = (): void => stopper.abort(new UserError('Stopped. Nothing was changed.'));
  for (const signal of STOPPING_SIGNALS) process.on(signal, stop);
  try {
    return await finishInTurns(job, stopper.signal);
  } finally {
    for (const signal of STOPPING_SIGNALS) process.off(signal, stop);
  }
}
