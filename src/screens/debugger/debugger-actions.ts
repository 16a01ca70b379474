// These menus are loaded at start-up, so they reach the language only through `StoppedProgram`.
import { UserError } from '../../base/user-error.ts';
import { excerpt } from '../../base/wording.ts';
import type { Resumption } from '../../language/debug/debugger.ts';
import { actionsOf, type Menu, type MenuItems } from '../session/action.ts';
import { BREAK_MENU } from './breakpoint-actions.ts';
import { PANE_MENU, WATCH_MENU } from './pane-actions.ts';
import type { StoppedProgram } from './stopped-program.ts';

function going(way: Resumption): (stopped: StoppedProgram) => void {
  return (stopped) => stopped.resume(way);
}

async function typeCommands(stopped: StoppedProgram): Promise<void> {
  const end = await stopped.others.showDotPrompt();
  if (end === 'debug') stopped.renew();
  else stopped.resume(end === 'resume' ? 'run' : end);
}

function findNext(stopped: StoppedProgram): void {
  if (!stopped.source.find(stopped.sought))
    throw new UserError(`"${excerpt(stopped.sought)}" is not in this file.`);
  stopped.isInPane = false;
}

async function find(stopped: StoppedProgram): Promise<void> {
  const prompt = {
    title: 'Find in the source',
    help: 'Letter case does not count.',
    proposed: stopped.sought,
  };
  const text = await stopped.desk.session.askUnderMenu(prompt, String);
  if (!text) return;
  stopped.sought = text;
  findNext(stopped);
}

async function goToLine(stopped: StoppedProgram): Promise<void> {
  const { desk, source } = stopped;
  const prompt = {
    title: 'Go to line',
    help: 'This moves the cursor only. The program stays where it is.',
    placement: desk.session.underMenu(),
  };
  const number = await desk.session.askWholeNumber(prompt, 1, source.lines.length);
  if (number === undefined) return;
  source.goTo({ path: source.path, number });
  stopped.isInPane = false;
}

async function openSource(stopped: StoppedProgram): Promise<void> {
  const { desk, source } = stopped;
  const prompt = {
    title: 'Show the source of',
    help: 'You can then set breakpoints in it.',
    note: 'The name of a procedure, a function, a method or a file',
  };
  const place = await desk.session.askUnderMenu(prompt, (text) => stopped.startOf(text.trim()));
  if (!place) return;
  source.goTo(place);
  stopped.isInPane = false;
}

const FIND_MENU: Menu<StoppedProgram> = {
  title: 'Find',
  help: 'Go to some text, a line or another file of the source',
  items: [
    { id: 'debug.find', title: 'Text', help: 'Find text in this file', run: find },
    {
      id: 'debug.next',
      title: 'Next',
      help: 'Find the same text again',
      run: (stopped) => (stopped.sought ? findNext(stopped) : find(stopped)),
    },
    { id: 'debug.goto', title: 'Line', help: 'Go to a line by its number', run: goToLine },
    { id: 'debug.file', title: 'Routine', help: 'Show another routine or file', run: openSource },
    {
      id: 'debug.here',
      title: 'Current',
      help: 'Go back to the line that runs next',
      run: (stopped) => stopped.showCall(),
    },
  ],
};

const QUIT_MENU: Menu<StoppedProgram> = {
  title: 'Quit',
  help: 'Stop the program, or let it go on without the debugger',
  items: [
    { id: 'debug.stop', title: 'Stop', help: 'End the program here, as CANCEL does', run: going('cancel') },
    {
      id: 'debug.leave',
      title: 'Continue',
      help: 'Let the program go on without the debugger, past all breakpoints',
      run: going('leave'),
    },
    {
      id: 'debug.fix',
      title: 'Fix',
      help: 'End the program, and edit the line under the cursor',
      run: (stopped) => stopped.resume({ fix: stopped.source.place }),
    },
  ],
};

/** Offers the ways out of the debugger, for Esc, which alone must neither end a program nor let it loose. */
export async function askHowToLeave(stopped: StoppedProgram): Promise<void> {
  const items = actionsOf(QUIT_MENU.items).map((value) => ({
    label: value.title,
    detail: value.help,
    value,
  }));
  const help = 'Esc stays in the debugger.';
  await (await stopped.desk.session.pickFrom('Leave the debugger', items, { help }))?.run(stopped);
}

/** This is the menu of the debugger. */
export const DEBUGGER_MENU: MenuItems<StoppedProgram> = [
  {
    id: 'debug.over',
    title: 'Step',
    help: 'Step over: run this line, with all that it calls',
    run: going('over'),
  },
  {
    id: 'debug.into',
    title: 'Into',
    help: 'Step into: stop at the very next line, in any routine',
    run: going('into'),
  },
  { id: 'debug.out', title: 'Out', help: 'Step out: run until this routine has returned', run: going('out') },
  { id: 'debug.run', title: 'Run', help: 'Run until a breakpoint, or to the end', run: going('run') },
  {
    id: 'debug.cursor',
    title: 'Cursor',
    help: 'Run until the line under the cursor',
    run: (stopped) => stopped.resume({ runTo: stopped.source.goToStatement() }),
  },
  BREAK_MENU,
  WATCH_MENU,
  PANE_MENU,
  FIND_MENU,
  {
    id: 'debug.screen',
    title: 'Program',
    help: "Show the program's own screen until a key",
    run: ({ others }) => others.showProgramScreen(),
  },
  {
    id: 'debug.dot',
    title: 'Dot',
    help: "Type commands, with the stopped routine's variables",
    run: typeCommands,
  },
  QUIT_MENU,
];
