// These functions describe the menus, windows and READs of a FoxPro program.
import { relative, resolve } from 'node:path';
import { UserError } from '../../base/user-error.ts';
import { functionTable } from '../../query/functions/entry.ts';
import type { Pane } from '../console/desktop.ts';
import { choiceOf, shownText, type Choice, type Menu, type MenuKind } from '../console/menus.ts';
import { isSkipped, pickOne } from '../input/run-menu.ts';
import type { Machine, ProgramBody, ProgramFunction } from '../machine.ts';
import type { Steps } from '../steps.ts';
import { asText, asWhole, type Datum, type Plain } from '../values/datum.ts';

type Table = Parameters<typeof functionTable<ProgramBody>>[0];

const WINDOW = 'DEFINE WINDOW w FROM 1, 2 TO 4, 9 TITLE "Pay"';
const MENU_EXAMPLES = {
  POPUP: 'DEFINE POPUP m; DEFINE BAR 1 OF m PROMPT "Add"; DEFINE BAR 2 OF m PROMPT "Quit"',
  MENU: 'DEFINE MENU m; DEFINE PAD a OF m PROMPT "Add"; DEFINE PAD e OF m PROMPT "Exit"',
};
const CHILD = `${WINDOW}; DEFINE WINDOW c FROM 0, 0 TO 1, 3 IN w`;

function* menuNamed({ menus }: Machine, kind: MenuKind, name: Datum): Steps<Menu> {
  const menu = menus.named(kind, asText(name).trim());
  if (menu.list && menu.choices.length === 0) menu.choices = yield* menu.list();
  return menu;
}

function functionsFor(kind: MenuKind): Table {
  const [part, noun, first, id] =
    kind === 'POPUP' ? ['BAR', 'bar', '1', 'number'] : ['PAD', 'pad', '"a"', 'name'];
  const [owner, defined] = [kind.toLowerCase(), MENU_EXAMPLES[kind]];
  function* choice(machine: Machine, name: Datum, which: Datum): Steps<Choice> {
    return choiceOf(
      yield* menuNamed(machine, kind, name),
      kind === 'POPUP' ? asWhole(which) : asText(which).trim().toUpperCase(),
    );
  }
  return {
    [`CNT${part}(${owner})`]: {
      help: `The number of its ${noun}s`,
      example: [`${defined}; ? CNT${part}("m")`, '2'],
      *steps(machine, name) {
        return (yield* menuNamed(machine, kind, name)).choices.length;
      },
    },
    [`GET${part}(${owner}, position)`]: {
      help: `The ${id} of the ${noun} at that position`,
      example: [`${defined}; ? GET${part}("m", 2)`, kind === 'POPUP' ? '2' : 'E'],
      *steps(machine, name, position) {
        return (
          (yield* menuNamed(machine, kind, name)).choices[asWhole(position) - 1]?.id ??
          (kind === 'POPUP' ? 0 : '')
        );
      },
    },
    [`PRM${part}(${owner}, ${id})`]: {
      help: `A ${noun}'s text`,
      example: [`${defined}; ? PRM${part}("m", ${first})`, 'Add'],
      *steps(machine, name, which) {
        return shownText(yield* choice(machine, name, which));
      },
    },
    [`MRK${part}(${owner}, ${id})`]: {
      help: 'Whether it is marked',
      example: [`${defined}; ? MRK${part}("m", ${first})`, '.F.'],
      *steps(machine, name, which) {
        return (yield* choice(machine, name, which)).isMarked === true;
      },
    },
    [`SKP${part}(${owner}, ${id})`]: {
      help: 'Whether it is disabled',
      example: [`${defined}; ? SKP${part}("m", ${first})`, '.F.'],
      *steps(machine, name, which) {
        return yield* isSkipped(yield* choice(machine, name, which));
      },
    },
  };
}

/** Makes a function of the window that is named, or else of the active one. With neither, it gives `none`. */
function ofWindow(read: (pane: Pane, machine: Machine) => Plain, none: Plain): ProgramBody['run'] {
  return (machine, name) => {
    const { desktop } = machine.output;
    const pane = name?.value ? desktop.window(asText(name)) : desktop.currentWindow;
    return pane ? read(pane, machine) : none;
  };
}

/** Finds a file as LOCFILE does. A compiled program is passed over for its source, which is what runs here. */
function locatedFile({ folders }: Machine, name: Datum, endings?: Datum): string {
  const extensions = (endings?.type === 'C' ? asText(endings) : '').toLowerCase().match(/\w+/g) ?? [];
  const sources = extensions.filter((one) => !/^(fxp|[msq]px|app|exe)$/.test(one));
  return resolve(
    folders.existing(
      asText(name).trim(),
      sources.map((one) => `.${one}`),
      'file',
    ),
  );
}

function* pickedFile(machine: Machine, endings?: Datum): Steps<string> {
  const { folders } = machine;
  const extensions = (endings?.type === 'C' ? asText(endings) : '').match(/\w+/g) ?? ['*'];
  const paths = extensions.flatMap((one) => folders.fitting(`*.${one}`));
  if (paths.length === 0)
    throw new UserError(
      `There is no file of the kind ${extensions.join(' or ')} in ${folders.current}.`,
      'noFile',
    );
  const number = yield* pickOne(
    machine,
    paths.map((path) => relative(folders.current, path)),
    1,
    { top: 3, left: 30 },
  );
  return number === 0 ? '' : resolve(paths[number - 1]!);
}

function overridable(table: Table): ProgramFunction[] {
  return functionTable<ProgramBody>(table).map((entry) => ({ ...entry, isOverridable: true }));
}

const WINDOWS_AND_MENUS = overridable({
  ...functionsFor('POPUP'),
  ...functionsFor('MENU'),
  'WTITLE([name])': {
    help: "A window's title",
    example: [`${WINDOW}; ? WTITLE("w")`, 'Pay'],
    run: ofWindow(({ trim }) => trim.title ?? '', ''),
  },
  'WLROW([name])': {
    help: 'The row of its top',
    example: [`${WINDOW}; ? WLROW("w")`, '1'],
    run: ofWindow(({ top }) => top, 0),
  },
  'WLCOL([name])': {
    help: 'The column of its left side',
    example: [`${WINDOW}; ? WLCOL("w")`, '2'],
    run: ofWindow(({ left }) => left, 0),
  },
  'WBORDER([name])': {
    help: 'Whether it has a border',
    example: [`${WINDOW}; ? WBORDER("w")`, '.T.'],
    run: ofWindow(({ border }) => border > 0, false),
  },
  'WMAXIMUM([name])': {
    help: 'Whether it is zoomed to the whole screen',
    example: [`${WINDOW}; ZOOM WINDOW w MAX; ? WMAXIMUM("w")`, '.T.'],
    run: ofWindow(({ zoomed }) => zoomed?.to === 'MAX', false),
  },
  'WMINIMUM([name])': {
    help: 'Whether it is zoomed to its least',
    example: [`${WINDOW}; ? WMINIMUM("w")`, '.F.'],
    run: ofWindow(({ zoomed }) => zoomed?.to === 'MIN', false),
  },
  'WPARENT([name])': {
    help: 'The window that it lies in',
    example: [`${CHILD}; ? WPARENT("c")`, 'W'],
    run: ofWindow(({ parent }) => parent?.name ?? '', ''),
  },
  'WREAD([name])': {
    help: 'Whether it has a GET of the READ in hand',
    example: [`${WINDOW}; ? WREAD("w")`, '.F.'],
    run: ofWindow(
      ({ inside }, { entries }) => entries.activeGets.some(({ screen }) => screen === inside),
      false,
    ),
  },
  'WLAST([name])': {
    help: 'The window that was active before this one',
    example: [`${CHILD}; ACTIVATE WINDOW w, c; n = WLAST(); CLEAR WINDOWS; ? n`, 'W'],
    run({ output: { desktop } }, name) {
      const last = desktop.lastWindow?.name ?? '';
      return name ? last === asText(name).trim().toUpperCase() : last;
    },
  },
});

const SCREEN = overridable({
  'SCHEME(number, [pair])': {
    help: "The colour pairs of one of FoxPro's schemes, or one of them",
    example: ['? SCHEME(1, 2)', 'W+/BG'],
    run({ output }, number, pair) {
      const pairs = output.desktop.schemes.get(asWhole(number));
      return pair ? (pairs.split(',')[asWhole(pair) - 1] ?? '') : pairs;
    },
  },
  'RDLEVEL()': {
    help: 'The number of READs that are running',
    example: ['? RDLEVEL()', '0'],
    run: ({ entries }) => entries.reads.length,
  },
  'OBJVAR([number])': {
    help: 'The variable or field of a GET, with its alias',
    example: ['n = 1; @ 0, 0 GET n; ? OBJVAR(1)', '1 M.N'],
    run({ entries, calls }, number) {
      const holder = entries.activeGets[asWhole(number ?? calls.variable('_CUROBJ')) - 1]?.holder;
      return holder ? `${holder.source?.pointer.alias ?? 'M'}.${holder.name}` : '';
    },
  },
  'CHRSAW()': {
    help: 'Whether a key is waiting to be read',
    example: ['KEYBOARD "A"; ? CHRSAW()', '.T.'],
    run({ entries: { typedAhead }, stage }) {
      const pending = typedAhead.length === 0 && stage.pendingKey();
      if (pending) typedAhead.push(pending);
      return typedAhead.length > 0;
    },
  },
  'MDOWN()': { help: 'False, since there is no mouse', example: ['? MDOWN()', '.F.'], run: () => false },
});

const FILES = overridable({
  'ISREADONLY([area])': {
    help: 'Whether a table is open for reading only',
    example: ['? ISREADONLY(); USE stock NOUPDATE; ? ISREADONLY()', '.F. .T.'],
    run: ({ areas }, area) => areas.required(area).isReadOnly,
  },
  'LOCFILE(name, [endings], [prompt])': {
    help: 'The full name of a file, here or along the path. It is an error if there is none',
    example: ['? JUSTFNAME(LOCFILE("note", "DOC;TXT"))', 'note.txt'],
    run: locatedFile,
  },
  'GETFILE([endings], ...)': {
    help: 'Lets the user pick a file of the current folder, and gives its full name, or empty text for Esc',
    example: ['? JUSTFNAME(GETFILE("TXT"))', 'note.txt', '{Enter}'],
    steps: pickedFile,
  },
});

/** The functions that come from FoxPro, under the headings that the reference uses. */
export const FOXPRO_FUNCTIONS: Readonly<Record<string, readonly ProgramFunction[]>> = {
  'The screen and the keyboard': SCREEN,
  'Windows and menus': WINDOWS_AND_MENUS,
  Files: FILES,
};
