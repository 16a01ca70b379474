// The options that import and export share.
import { InvalidArgumentError, Option } from 'commander';
import { FAMILIES, type TableFamily } from '../data/structure/families.ts';

/** The values of the flags that import and export share. */
export interface ExchangeOptions {
  readonly separator?: string;
  readonly dialect?: keyof typeof FAMILIES;
  readonly codePage?: string;
  readonly raw?: boolean;
}

const SEPARATORS: Readonly<Record<string, string>> = { tab: '\t', '\\t': '\t', comma: ',', semicolon: ';' };

function parseSeparator(text: string): string {
  const separator = SEPARATORS[text.toLowerCase()] ?? text;
  if (/^[\t!#-*,;<>?@[-`{-~]$/.test(separator)) return separator;
  throw new InvalidArgumentError('Give tab, or one sign such as , ; or |.');
}

/** Makes the flag --separator. */
export function separatorOption(): Option {
  return new Option('--separator <sign>', 'what divides the values of CSV, such as ; or tab').argParser(
    parseSeparator,
  );
}

/** Makes the flag --dialect. */
export function dialectOption(): Option {
  return new Option('--dialect <name>', 'the kind of a new table').choices(Object.keys(FAMILIES));
}

/** Gives the kind of table that --dialect names, if it was given. */
export function familyNamed({ dialect }: ExchangeOptions): TableFamily | undefined {
  return dialect && FAMILIES[dialect];
}
