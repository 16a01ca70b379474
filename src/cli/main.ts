import type { Command } from 'commander';
import { programWith, type AddCommand } from './command-line.ts';
import { addAppend } from './commands/append.ts';
import { addBuild } from './commands/build.ts';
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

/** These add the subcommands, by their names and in the order of the help. */
const COMMANDS: Readonly<Record<string, AddCommand>> = {
  demo: addDemo,
  info: addInfo,
  list: addList,
  count: addCount,
  calc: addCalc,
  find: addFind,
  diff: addDiff,
  query: addQuery,
  sql: addSql,
  replace: addReplace,
  append: addAppend,
  delete: addDelete,
  recall: addRecall,
  pack: addPack,
  index: addIndex,
  reindex: addReindex,
  import: addImport,
  export: addExport,
  report: addReport,
  run: addRun,
  do: addDo,
  build: addBuild,
  check: addCheck,
  repair: addRepair,
  snapshot: addSnapshot,
  eval: addEval,
  completion: addCompletion,
  manual: addManual,
};
/** These describe all the others, and so need the whole parser. */
const DESCRIBING = ['help', 'completion', 'manual'];

/** Builds the parser of the command line, with every subcommand. */
export function buildProgram(): Command {
  return programWith([...Object.values(COMMANDS), addScreen]);
}

/** Builds only as much of the parser as these arguments need, which saves time at the start. */
function programFor([first = '', ...rest]: readonly string[]): Command {
  if (DESCRIBING.includes(first) || first.startsWith('-')) return buildProgram();
  if (Object.hasOwn(COMMANDS, first)) return programWith([COMMANDS[first]!]);
  return rest.length === 0 ? programWith([addScreen]) : buildProgram();
}

/** Runs the command with these arguments, and sets the exit code. */
export function main(args: readonly string[]): Promise<void> {
  const greeting = namesTableCalledSql(args)
    ? 'This opened the table SQL. For the command, add a statement in quotes.'
    : greetingForShadowed(args);
  const program = greeting ? programWith([(own) => addScreen(own, greeting)]) : programFor(args);
  return runCommand(program, args);
}
