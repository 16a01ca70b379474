// The section [ErrorHandling] and the properties of _app with the same names say what becomes of an error that no
// handler takes.
import { basename, dirname, extname } from 'node:path';
import { isoDateTime, now } from '../../base/calendar.ts';
import { attempt, UserError } from '../../base/user-error.ts';
import { excerpt } from '../../base/wording.ts';
import { logError } from '../../workspace/files/error-log.ts';
import { outputPath } from '../clauses/destination.ts';
import { Interrupted, ProgramError } from '../errors.ts';
import type { Machine } from '../machine.ts';
import type { ApplicationState } from '../runtime/application-state.ts';

/** The names of the options, as _app spells them. */
export const ERROR_OPTIONS = ['errorAction', 'errorLogFile', 'errorLogMaxSize', 'errorHTMFile'] as const;
type ErrorOption = (typeof ERROR_OPTIONS)[number];

const HIGHEST = { errorAction: 5, errorLogMaxSize: 1_000_000 };
const LOGGING_ACTIONS = [2, 3, 5];
const PAGE_ACTIONS = [1, 3];
const PLAIN_PAGE = '<html><body><h1>%e has stopped</h1><p>%m</p><p>%s, line %l, at %d</p></body></html>';

/** Sets an option from its text. Throws if the option cannot have that value. */
export function setErrorOption(state: ApplicationState, name: ErrorOption, text: string): void {
  if (name === 'errorLogFile' || name === 'errorHTMFile') return void (state[name] = text);
  if (!/^\d+$/.test(text) || Number(text) > HIGHEST[name])
    throw new UserError(
      `${name} cannot be "${excerpt(text)}". Give a whole number from 0 to ${HIGHEST[name]}.`,
    );
  state[name] = Number(text);
}

function pathBesideProgram({ application, folders }: Machine, name: string): string {
  return folders.pathOf(name, application.programPath ? dirname(application.programPath) : folders.home);
}

function log(machine: Machine, error: ProgramError): void {
  const { workspace, application, settings } = machine;
  if (application.errorLogFile === '' || !workspace.access.allows('writeFiles')) return;
  const path = pathBesideProgram(machine, application.errorLogFile);
  const errorlog = outputPath(machine, path, extname(path));
  const options = { ...settings, errorlog, errorlogsize: application.errorLogMaxSize };
  logError(workspace.access, options, error, workspace.warn);
}

/** Prints the page of errorHTMFile as the answer to a web server, with the facts of the error in place of %m and its kin. */
function printPage(machine: Machine, { place, code, reason, calls }: ProgramError): void {
  const { application, folders, stage } = machine;
  const page = attempt(() => folders.files.readText(pathBesideProgram(machine, application.errorHTMFile)));
  const facts: Readonly<Record<string, string | number>> = {
    d: isoDateTime(now()),
    e: basename(application.programPath ?? ''),
    s: basename(place.path ?? ''),
    p: calls[0]?.name ?? '',
    l: place.number,
    c: code,
    m: reason,
  };
  const filled = (page instanceof UserError ? PLAIN_PAGE : page).replace(
    /%([desplcm])/g,
    (_, letter: string) => String(facts[letter]).replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`),
  );
  stage.print(`\nContent-type: text/html; charset=utf-8\n\n${filled}`);
}

/** Logs the error that has ended a program, and prints its web page, as far as errorAction asks for them. */
export function reportUncaught(machine: Machine, error: unknown): void {
  if (!(error instanceof ProgramError) || error.fault instanceof Interrupted) return;
  if (error.place.path === undefined) return;
  const { errorAction } = machine.application;
  if (PAGE_ACTIONS.includes(errorAction)) printPage(machine, error);
  const failure = LOGGING_ACTIONS.includes(errorAction) && attempt(() => log(machine, error));
  if (failure) machine.workspace.warn(`The error is not logged. ${failure.message}`);
}
