// Makes the scripts for a shell's Tab key from the command definitions.
import type { Command, Option } from 'commander';
import { commandsUnder, optionsOf, pathOf, subcommandsOf } from './commands-tree.ts';

const EXTENSIONS: Readonly<Record<string, string>> = { table: 'dbf', macro: 'keys', program: 'prg|wfm' };

/**
 * Gives a pattern for the endings that a command's first argument may have. A table shares its name with its memos and
 * indexes, which are not offered.
 */
function extensionsOf({ registeredArguments: [first] }: Command): string {
  const extensions = EXTENSIONS[first?.name() ?? ''] ?? '';
  return extensions.replace(/\w/g, (letter) => `[${letter}${letter.toUpperCase()}]`);
}

function quoted(text: string): string {
  return `'${text.replaceAll("'", "'\\''")}'`;
}

function bashCase(command: Command): string {
  const options = optionsOf(command);
  const words = (names: readonly (string | undefined)[]): string => quoted(names.join(' '));
  const choices = options
    .filter(({ argChoices }) => argChoices)
    .map(({ long, argChoices = [] }) => `      [[ $before == ${long} ]] && choices=${words(argChoices)}\n`);
  const names = [
    ...subcommandsOf(command).map((one) => one.name()),
    ...(command.registeredArguments[0]?.argChoices ?? []),
  ];
  return `    ${quoted(pathOf(command).join(' '))})
      names=${words(names)}
      extensions=${quoted(extensionsOf(command))}
      flags=${words(options.map(({ long }) => long))}
${choices.join('')}      ;;\n`;
}

function pathLoop(program: Command, words: string): string {
  const paths = commandsUnder(program)
    .slice(1)
    .map((command) => quoted(pathOf(command).join(' ')));
  return `  for word in ${words}; do
    case "$named $word" in ${paths.join('|')}) named+=" $word" depth=$((depth + 1)) ;; *) break ;; esac
  done`;
}

/** Gives the script for bash, which falls back on file names where the script has nothing to offer. */
function bash(program: Command): string {
  return `_dbfdesk() {
  local typed=\${COMP_WORDS[COMP_CWORD]} before=\${COMP_WORDS[COMP_CWORD-1]}
  local named=dbfdesk depth=1 word names extensions flags choices
${pathLoop(program, '"${COMP_WORDS[@]:1:COMP_CWORD-1}"')}
  case $named in
${commandsUnder(program).map(bashCase).join('')}  esac
  if [[ -z $choices && $typed == -* ]]; then choices=$flags
  elif [[ -z $choices && $depth == "$COMP_CWORD" ]]; then choices=$names
  fi
  COMPREPLY=($(compgen -W "$choices" -- "$typed"))
  if [[ -z $COMPREPLY && -n $extensions && $depth == "$COMP_CWORD" ]]; then
    compopt -o filenames 2>/dev/null
    while IFS= read -r word; do
      [[ -d $word || $word =~ [.]($extensions)$ ]] && COMPREPLY+=("$word")
    done < <(compgen -f -- "$typed")
  fi
}
complete -o default -F _dbfdesk dbfdesk
`;
}

function zshOption({ long, description, required, argChoices }: Option): string {
  const value = required ? `:value:${argChoices ? `(${argChoices.join(' ')})` : '_files'}` : '';
  return quoted(`*${long}[${description.replace(/[[\]:\\]/g, '\\$&')}]${value}`);
}

function zshCase(command: Command): string {
  const extensions = extensionsOf(command);
  const names = [
    ...subcommandsOf(command).map((one) => `${one.name()}:${one.description().split('\n')[0]}`),
    ...(command.registeredArguments[0]?.argChoices ?? []),
  ];
  return `    ${quoted(pathOf(command).join(' '))})
      names=(${names.map(quoted).join(' ')})
      files=${quoted(extensions ? `*.(${extensions})(-.)` : '*')}
      flags=(${optionsOf(command).map(zshOption).join('\n        ')})
      ;;\n`;
}

function zsh(program: Command): string {
  return `#compdef dbfdesk
_dbfdesk() {
  local named=dbfdesk depth=1 word names files flags
${pathLoop(program, '"${(@)words[2,CURRENT-1]}"')}
  case $named in
${commandsUnder(program).map(zshCase).join('')}  esac
  shift $((depth - 1)) words
  ((CURRENT -= depth - 1))
  ((CURRENT == 2)) && _describe command names
  _arguments $flags "1:file:_files -g '$files'" '*:file:_files'
}
if [[ $zsh_eval_context[-1] == loadautofunc ]]; then _dbfdesk "$@"; else compdef _dbfdesk dbfdesk; fi
`;
}

/** The makers of completion scripts, by the name of the shell. */
export const COMPLETIONS: Readonly<Record<string, (program: Command) => string>> = { bash, zsh };
