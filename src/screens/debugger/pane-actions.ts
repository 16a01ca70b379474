import type { Action, Menu } from '../session/action.ts';
import type { PageName, Row } from './pane.ts';
import type { StoppedProgram } from './stopped-program.ts';

async function addWatch(stopped: StoppedProgram): Promise<void> {
  const { desk, pane } = stopped;
  const prompt = {
    title: 'Watch',
    help: "A watch is shown at every stop. It may use variables, fields, properties and the built-in functions that only read. The program's own functions could change the run, so they are not called.",
    note: 'A variable, a field or an expression, such as price * qty',
  };
  const text = await desk.session.askUnderMenu(prompt, (typed) => stopped.expressionIn(typed));
  if (text === undefined) return;
  pane.watches = [...new Set([...pane.watches, text])];
  stopped.showPage('Watches');
  pane.scroller.moveTo(pane.rows.findIndex(({ name, depth }) => depth === 0 && name === text));
}

async function removeWatch(stopped: StoppedProgram): Promise<void> {
  const { desk, pane } = stopped;
  const items = pane.watches.map((value) => ({ label: value, value }));
  const text = await desk.session.pickUnderMenu('Delete watch', items, {
    current: pane.row?.name,
    help: 'Pick the watch that is no longer wanted.',
  });
  pane.watches = pane.watches.filter((one) => one !== text);
  stopped.renew();
}

async function changeValue(stopped: StoppedProgram, { name, written, change }: Row): Promise<void> {
  const prompt = {
    title: `New value of ${name}`,
    proposed: written,
    help: 'The program goes on with the new value. Its source is not changed.',
    note: 'An expression. Put text in quotes.',
  };
  await stopped.desk.session.askUnderMenu(prompt, (text) => change!(stopped.evaluate(text)));
  stopped.renew();
}

async function openEntry(stopped: StoppedProgram): Promise<void> {
  const { pane, source, desk, isInPane } = stopped;
  const { row } = pane;
  stopped.isInPane = true;
  if (!row || !isInPane) return;
  if (row.frame) stopped.showCall(row.frame);
  else if (row.place) source.goTo(row.place);
  else if (row.parts) {
    pane.toggle(row);
    stopped.renew();
  } else if (row.change) await changeValue(stopped, row);
  else await desk.session.tell({ title: row.name, text: row.text });
}

async function chooseKinds(stopped: StoppedProgram): Promise<void> {
  const { kinds } = stopped.pane;
  const items = [...kinds].map(([value, isShown]) => ({
    label: value,
    detail: isShown ? 'shown' : 'left out',
    value,
  }));
  const help = 'Enter leaves a kind of variable out of the list, or brings it back.';
  const kind = await stopped.desk.session.pickUnderMenu('Kinds of variables', items, { help });
  if (kind) kinds.set(kind, !kinds.get(kind));
  stopped.showPage('Variables');
}

function pageAction(id: string, page: PageName, help: string, title: string = page): Action<StoppedProgram> {
  const run = (stopped: StoppedProgram): void => {
    stopped.showPage(page);
    stopped.isInPane = true;
  };
  return { id, title, help, run };
}

/** These are the debugger's actions on watches and values. */
export const WATCH_MENU: Menu<StoppedProgram> = {
  title: 'Watch',
  help: 'Watch an expression, or change a value',
  items: [
    { id: 'debug.watch', title: 'Add', help: 'Show the value of an expression at every stop', run: addWatch },
    {
      id: 'debug.unwatch',
      title: 'Delete',
      help: 'Delete a watch',
      whyNot: ({ pane }) =>
        pane.watches.length > 0 ? undefined : 'There is no watch yet. Watch, Add makes one.',
      run: removeWatch,
    },
    {
      id: 'debug.change',
      title: 'Change',
      help: "Change the value under the pane's cursor, for this run",
      whyNot: ({ pane }) =>
        pane.row?.change
          ? undefined
          : "Put the pane's cursor on a variable, a watch, an element or a property first.",
      run: (stopped) => changeValue(stopped, stopped.pane.row!),
    },
    {
      id: 'debug.open',
      title: 'Open',
      help: 'In the pane: open an object, an array or a table, change a value, or go to a line',
      run: openEntry,
    },
  ],
};

/** These actions choose what the debugger's pane shows. */
export const PANE_MENU: Menu<StoppedProgram> = {
  title: 'View',
  help: 'Choose what the lower pane shows',
  items: [
    pageAction('debug.variables', 'Variables', 'Show the variables that the routine sees'),
    pageAction('debug.watches', 'Watches', 'Show the watches'),
    pageAction('debug.calls', 'Calls', 'Show the call stack: the routines that led here'),
    pageAction('debug.tables', 'Tables', 'Show the open tables, and their current records'),
    pageAction('debug.trace', 'Trace', 'Show the trace: the lines that have run, the latest last', 'Lines'),
    { id: 'debug.kinds', title: 'Kinds', help: 'Leave a kind of variable out of the list', run: chooseKinds },
  ],
};
