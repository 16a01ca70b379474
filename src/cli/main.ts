import type { Command } from 'commander';
import { programWith } from './command-line.ts';
import { addAppend } from './commands/append.ts';
import { addCalc } from './commands/calc.ts';
import { addCheck } from './commands/check.ts';
import { addCount } from './commands/count.ts';
import { addDemo } from './commands/demo.ts';
import { addDiff } from './commands/diff.ts';
import { addDo } from './commands/do.ts';
import { addDelete, addRecall, addReplace } from './commands/edit.ts';
import { addEval } from './commands/eval.ts';
import { addExport } from './commands/export.ts';
import { addFind } from './commands/find.ts';
import { addImport } from './commands/import.ts';
import { addIndex, addReindex } from './commands/index-table.ts';
import { addInfo } from './commands/info.ts';
import { addList } from './commands/list.ts';
import { addCompletion, addManual } from './commands/manual.ts';
import { addPack } from './commands/pack.ts';
import { addQuery } from './commands/query.ts';
import { addRepair } from './commands/repair.ts';
import { addReport } from './commands/report.ts';
import { addRun } from './commands/run.ts';
import { addScreen } from './commands/screen.ts';
import { addSnapshot } from './commands/snapshot.ts';
import { addSql, namesTableCalledSql } from './commands/sql.ts';
import { runCommand } from './run-command.ts';
import { greetingForShadowed } from './shadowed-commands.ts';

const COMMANDS = [
  addDemo,
  addInfo,
  addList,
  addCount,
  addCalc,
  addFind,
  addDiff,
  addQuery,
  addSql,
  addReplace,
  addAppend,
  addDelete,
  addRecall,
  addPack,
  addIndex,
  addReindex,
  addImport,
  addExport,
  addReport,
  addRun,
  addDo,
  addCheck,
  addRepair,
  addSnapshot,
  addEval,
  addCompletion,
  addManual,
  addScreen,
];

/** Builds the parser of the command line, with every subcommand. */
export function buildProgram(): Command {
  return programWith(COMMANDS);
}

/** Runs the command with these arguments, and sets the exit code. */
export function main(args: readonly string[]): Promise<void> {
  const greeting = namesTableCalledSql(args)
    ? 'This opened the table SQL. For the command, add a statement in quotes.'
    : greetingForShadowed(args);
  const program = greeting ? programWith([(own) => addScreen(own, greeting)]) : buildProgram();
  return runCommand(program, args);
}
