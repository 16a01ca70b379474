// The options that import and export share.
import { InvalidArgumentError, Option } from 'commander';
import { FAMILIES, type TableFamily } from '../data/structure/families.ts';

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

export function separatorOption(): Option {
  return new Option('--separator <sign>', 'what divides the values of CSV, such as ; or tab').argParser(
    parseSeparator,
  );
}

export function dialectOption(): Option {
  return new Option('--dialect <name>', 'the kind of a new table').choices(Object.keys(FAMILIES));
}

export function familyNamed({ dialect }: ExchangeOptions): TableFamily | undefined {
  return dialect && FAMILIES[dialect];
}
