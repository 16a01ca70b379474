// Switches are the ON and OFF options that only programs have. Those that the screens share are settings.

/** The state of each switch, by its name. */
export type Switches = Map<string, boolean>;

const REMEMBERED = {
  on: 'AUTONULLFIELDS BELL BLINK CLEAR DEVELOPMENT HELP INSTRUCT MENUS NOTIFY OPTIMIZE SCOREBOARD SHADOWS STATUS STICKY TITLE',
  off: 'AUTOSAVE CARRY CATALOG COMPATIBLE COVERAGE CUAENTER DEBUG DOHISTORY ECHO EXCLUSIVE HISTORY LOCK LOGERRORS MOUSE READBORDER RESOURCE TRAP BRSTATUS CPDIALOG DBTRAP ENCRYPTION PAUSE TRBETWEEN',
};

/** The switches that have an effect, each with the state that it starts in. */
export const ACTIVE_SWITCHES: Readonly<Record<string, boolean>> = {
  ALTERNATE: false,
  ANSI: false,
  CLOCK: false,
  CONFIRM: false,
  CONSOLE: true,
  CURSOR: true,
  DELIMITERS: false,
  DESIGN: true,
  ESCAPE: true,
  FIXED: false,
  FULLPATH: true,
  INTENSITY: true,
  LDCHECK: false,
  MULTILOCKS: false,
  NEAR: false,
  PRINTER: false,
  SAFETY: true,
  SPACE: true,
  STEP: false,
  SYSMENU: true,
  TALK: true,
  TEXTMERGE: false,
  UDFPARMS: false,
  UNIQUE: false,
  WRAP: true,
};

/** Makes the switches of a new machine, with each in the state that it starts in. */
export function usualSwitches(): Switches {
  const remembered = Object.entries(REMEMBERED).flatMap(([state, names]) =>
    names.split(' ').map((name) => [name, state === 'on'] as const),
  );
  return new Map([...Object.entries(ACTIVE_SWITCHES), ...remembered]);
}
