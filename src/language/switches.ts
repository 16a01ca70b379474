// The ON and OFF options that only programs have. Those that the screens share are settings.

export type Switches = Map<string, boolean>;

export interface Switch {
  readonly isOn: boolean;
  /** Absent for one that is remembered for SET(), but has nothing to act on here. */
  readonly help?: string;
}

const REMEMBERED = {
  on: 'BELL BLINK CLEAR DEVELOPMENT DESIGN FULLPATH HELP INSTRUCT INTENSITY MENUS NOTIFY OPTIMIZE SCOREBOARD SHADOWS STATUS STICKY SYSMENU TITLE',
  off: 'AUTOSAVE CARRY CATALOG CLOCK COMPATIBLE CUAENTER DEBUG DELIMITERS DOHISTORY ECHO EXCLUSIVE HISTORY LOCK LOGERRORS MOUSE RESOURCE STEP TRAP',
};

export const SWITCHES: Readonly<Record<string, Switch>> = {
  ALTERNATE: { isOn: false, help: 'Copy the output to the file of SET ALTERNATE TO' },
  CONFIRM: { isOn: false, help: 'A full entry field waits for Enter' },
  CONSOLE: { isOn: true, help: 'Show the output' },
  CURSOR: { isOn: true, help: 'Show the cursor' },
  ESCAPE: { isOn: true, help: 'Esc stops a program that is busy. Ctrl+C always does' },
  FIXED: { isOn: false, help: 'Print every number with the decimals of SET DECIMALS' },
  LDCHECK: { isOn: false, help: "Warn of a table whose language driver is not the program's" },
  MULTILOCKS: { isOn: false, help: 'RLOCK() keeps the locks on other records' },
  NEAR: { isOn: false, help: 'A SEEK that fails stays on the next key; also SOFTSEEK' },
  PRINTER: { isOn: false, help: 'Copy the output to the printer' },
  SAFETY: { isOn: true, help: 'Ask before ZAP, and before writing over a table or a copy' },
  SPACE: { isOn: true, help: 'Put a blank between the values of a ?' },
  TALK: { isOn: true, help: 'Tell what a command at the dot prompt did' },
  UNIQUE: { isOn: false, help: 'New indexes list each key once' },
  WRAP: { isOn: true, help: 'The bar of MENU TO goes round from the last prompt to the first' },
  ...Object.fromEntries(
    Object.entries(REMEMBERED).flatMap(([state, names]) =>
      names.split(' ').map((name) => [name, { isOn: state === 'on' }]),
    ),
  ),
};

export function usualSwitches(): Switches {
  return new Map(Object.entries(SWITCHES).map(([name, { isOn }]) => [name, isOn]));
}
