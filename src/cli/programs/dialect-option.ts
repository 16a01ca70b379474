import { Option } from 'commander';
import { PROGRAM_DIALECT_NAMES } from '../../query/dialects.ts';

/** Makes the flag --dialect, which "do" and "run" share. */
export function dialectOption(): Option {
  return new Option('--dialect <name>', "run the program by an old product's rules").choices(
    PROGRAM_DIALECT_NAMES,
  );
}
