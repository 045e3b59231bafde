// Shell completions, from the declarations.
import { quotedForShell } from '../shell.js';
import type { Field } from '../operations/fields.js';
import { flagName } from './arguments.js';
import { commands, GROUPS, SHARED_FIELDS } from './catalogue.js';

type Word = [word: string, summary: string];

/** What may follow these words. After a flag that takes a value without choices, that is a file. */
interface Place {
  after: string;
  words: Word[];
  flags: (Field & { flag: string })[];
}

function places(): Place[] {
  const all = commands();
  const below = (group: string): Word[] => {
    const own = all.filter(({ name, compatibility }) => name.startsWith(group) && !compatibility);
    const words = own.map(({ name, summary }): Word => {
      const [word = ''] = name.slice(group.length).split(' ');
      return [word, (group === '' ? GROUPS[word] : undefined) ?? summary];
    });
    return [...new Map(words)];
  };
  return [
    ...['', 'help'].map((after) => ({ after, words: below(''), flags: [] })),
    ...Object.keys(GROUPS).map((after) => ({ after, words: below(`${after} `), flags: [] })),
    ...all.map(({ name, input }) => {
      const fields = Object.entries({ ...input, ...SHARED_FIELDS });
      return {
        after: name,
        words: fields.flatMap(([, { positional, choices = [], summary }]) =>
          positional ? choices.map((one): Word => [one, summary]) : [],
        ),
        flags: fields
          .filter(([, { positional }]) => !positional)
          .map(([key, field]) => ({ ...field, flag: flagName(key, field) })),
      };
    }),
  ];
}

/** Sets `offered` to what may follow the words that it is given. bash and zsh share it. */
function chooser(): string {
  const cases = places().flatMap(({ after, words, flags }) => [
    ...flags
      .filter(({ kind }) => kind !== 'flag')
      .map(
        ({ flag, choices = [] }) =>
          `    ${quotedForShell(`${after}:${flag}`)}) offered='${choices.join(' ')}' ;;`,
      ),
    `    '${after}:'*) offered='${[...words.map(([word]) => word), ...flags.map(({ flag }) => flag), '--help'].join(' ')}' ;;`,
  ]);
  return `_vault_tools_offer() {
  local command= word previous= open=1
  for word in "$@"; do
    [ "$word" != '=' ] || continue
    if [ -n "$open" ] && [ "$previous" != -C ] && [ "$previous" != --vault ] && [ "\${word#-}" = "$word" ]; then
      command="\${command:+$command }$word"
      case $command in ${Object.keys(GROUPS).join('|')}) ;; *) open= ;; esac
    fi
    previous=$word
  done
  case "$command:$previous" in
    *:-C) offered= ;;
${cases.join('\n')}
  esac
}`;
}

function bash(): string {
  return `${chooser()}
_vault_tools() {
  local offered= typed=\${COMP_WORDS[COMP_CWORD]}
  [ "$typed" != '=' ] || typed=
  _vault_tools_offer "\${COMP_WORDS[@]:1:COMP_CWORD-1}"
  COMPREPLY=($(compgen -W "$offered" -- "$typed"))
  [ "\${typed#-}" != "$typed" ] || COMPREPLY=($(printf '%s\\n' "\${COMPREPLY[@]}" | grep -v '^-'))
}
complete -o default -F _vault_tools vault-tools`;
}

function zsh(): string {
  return `#compdef vault-tools
${chooser()}
_vault_tools() {
  local offered= flag=
  [[ $PREFIX == --*=* ]] && flag=\${PREFIX%%=*} && compset -P 1 '*='
  _vault_tools_offer "\${(@)words[2,CURRENT-1]}" $flag
  local -a all=(\${=offered})
  [[ $PREFIX == -* ]] || all=(\${all:#-*})
  compadd -a all || _files
}
(( $+functions[compdef] )) || { autoload -U compinit && compinit -i; }
if [[ $funcstack[1] == _vault-tools ]]; then _vault_tools; else compdef _vault_tools vault-tools; fi`;
}

function fish(): string {
  const quoted = (text: string): string => `'${text.replace(/['\\]/g, '\\$&')}'`;
  const lines = places().flatMap(({ after, words, flags }) => {
    const start = `complete -c vault-tools -n ${quoted(`__vault_tools_at "${after}"`)}`;
    return [
      ...words.map(([word, summary]) => `${start} -f -a ${word} -d ${quoted(summary)}`),
      ...flags.map(
        ({ flag, kind, choices, summary }) =>
          `${start} -l ${flag.slice(2)}${choices ? ` -x -a '${choices.join(' ')}'` : kind === 'flag' ? '' : ' -r'} -d ${quoted(summary)}`,
      ),
    ];
  });
  return `function __vault_tools_at
  set -l found
  set -l previous
  for word in (commandline -opc)[2..]
    if not string match -q -- '-*' $word; and not contains -- "$previous" -C --vault
      set -a found $word
      contains -- "$found" ${Object.keys(GROUPS).join(' ')}; or break
    end
    set previous $word
  end
  test "$found" = "$argv"
end
${lines.join('\n')}`;
}

export function completionFor(shell: 'bash' | 'zsh' | 'fish'): string {
  return { bash, zsh, fish }[shell]();
}
