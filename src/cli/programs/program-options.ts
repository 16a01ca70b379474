import { programDialect } from '../../language/dialects/program-dialect.ts';
import type { ProgramDialectName } from '../../query/dialects.ts';
import { DEFAULT_SETTINGS } from '../../workspace/settings.ts';
import { settingsFor, type OpenOptions } from '../open-tables.ts';

/** The options of a command that runs a program. */
export interface ProgramOptions extends OpenOptions {
  readonly dialect?: ProgramDialectName;
}

/**
 * Gives the options with the program's dialect in force. That is the one of --dialect, or else of the settings for
 * the folder that it starts in, or else of those for the program's own folder. Its starting SETs give way to any setting that the user made.
 */
export function inDialect<Options extends ProgramOptions>(
  programFolder: string,
  options: Options,
  start = '.',
): Options {
  const dialect =
    options.dialect ??
    (settingsFor(start, options).dialect ||
      (programFolder === start ? '' : settingsFor(programFolder, options).dialect));
  if (dialect === '') return options;
  return {
    ...options,
    setting: [...(options.setting ?? []), `dialect=${dialect}`],
    defaults: { ...DEFAULT_SETTINGS, keyrules: dialect, ...programDialect(dialect).startingSettings },
  };
}
