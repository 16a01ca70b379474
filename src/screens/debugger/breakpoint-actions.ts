import { basename } from 'node:path';
import type { Breakpoint } from '../../language/debug/breakpoints.ts';
import type { Menu } from '../session/action.ts';
import type { StoppedProgram } from './stopped-program.ts';

function toggle({ source, debug: { breakpoints } }: StoppedProgram): void {
  const place = breakpoints.at(source.place) ? source.place : source.goToStatement();
  const known = breakpoints.at(place);
  if (known) breakpoints.remove(known);
  else breakpoints.put(place.path, place.number);
}

/** Asks for a condition, and gives empty text for none. */
function askCondition(stopped: StoppedProgram, title: string, proposed = ''): Promise<string | undefined> {
  const prompt = {
    title,
    proposed,
    help: 'The condition is tested before the line runs. It may use variables, fields and the built-in functions that only read.',
    note: 'For example: total > 1000. Leave it empty to stop every time.',
  };
  return stopped.desk.session.askUnderMenu(prompt, (text) => text.trim() && stopped.expressionIn(text));
}

async function setCondition(stopped: StoppedProgram): Promise<void> {
  const { breakpoints } = stopped.debug;
  const place = stopped.source.goToStatement();
  const condition = await askCondition(stopped, 'Stop at this line if', breakpoints.at(place)?.condition);
  if (condition !== undefined) breakpoints.put(place.path, place.number).condition = condition || undefined;
}

async function setGlobalCondition(stopped: StoppedProgram): Promise<void> {
  const { breakpoints } = stopped.debug;
  const condition = await askCondition(stopped, 'Stop at any breakpoint only if', breakpoints.condition);
  if (condition !== undefined) breakpoints.condition = condition || undefined;
}

function pickBreakpoint({ desk, debug }: StoppedProgram, title: string): Promise<Breakpoint | undefined> {
  const { all, condition } = debug.breakpoints;
  const items = all.map((value) => ({
    label: `${basename(value.path)}:${value.number}`,
    detail: value.condition && `if ${value.condition}`,
    value,
  }));
  const lead = condition && `All of them stop only if ${condition}`;
  return desk.session.pickUnderMenu(title, items, { lead, help: 'These are the breakpoints of all files.' });
}

async function list(stopped: StoppedProgram): Promise<void> {
  const breakpoint = await pickBreakpoint(stopped, 'Go to breakpoint');
  if (!breakpoint) return;
  stopped.source.goTo(breakpoint);
  stopped.isInPane = false;
}

async function remove(stopped: StoppedProgram): Promise<void> {
  const breakpoint = await pickBreakpoint(stopped, 'Delete breakpoint');
  if (breakpoint) stopped.debug.breakpoints.remove(breakpoint);
}

function needsBreakpoint({ debug }: StoppedProgram): string | undefined {
  return debug.breakpoints.all.length > 0 ? undefined : 'There is no breakpoint yet. Break, Toggle sets one.';
}

/** These are the debugger's actions on breakpoints. */
export const BREAK_MENU: Menu<StoppedProgram> = {
  title: 'Break',
  help: 'Set, list and delete breakpoints, the lines at which the program stops',
  items: [
    {
      id: 'debug.toggle',
      title: 'Toggle',
      help: 'Set a breakpoint on this line, or take it away',
      run: toggle,
    },
    {
      id: 'debug.condition',
      title: 'Condition',
      help: 'Stop at this line only when a condition is true',
      run: setCondition,
    },
    {
      id: 'debug.global',
      title: 'Global',
      help: 'Give all breakpoints one further condition',
      run: setGlobalCondition,
    },
    {
      id: 'debug.breakpoints',
      title: 'List',
      help: 'List the breakpoints of all files, and go to one',
      whyNot: needsBreakpoint,
      run: list,
    },
    {
      id: 'debug.unbreak',
      title: 'Delete',
      help: 'Delete one breakpoint',
      whyNot: needsBreakpoint,
      run: remove,
    },
    {
      id: 'debug.clear',
      title: 'None',
      help: 'Delete all breakpoints, and their global condition',
      run: ({ debug }) => void Object.assign(debug.breakpoints, { all: [], condition: undefined }),
    },
  ],
};
