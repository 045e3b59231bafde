// What a file of a skill would have an agent run and reach.
import { splitLines } from './position.js';

export interface Use {
  line: number;
  name: string;
}

export interface Powers {
  /** Each line that is, or holds, code. In a line of prose, only that code. */
  code: Use[];
  /** The programs that shell code starts. */
  commands: Use[];
  hosts: Use[];
}

const SHELL = /^(sh|bash|zsh|shell|console|powershell|pwsh)$/i;
const SYNTAX =
  /^(if|then|else|elif|fi|for|while|do|done|case|esac|in|function|cd|echo|export|set|exit|return|local|test|true|false)$/;

export function powersOf(text: string, kind: 'markdown' | 'shell' | 'other'): Powers {
  const powers: Powers = { code: [], commands: [], hosts: [] };
  let fence: { mark: string; shell: boolean } | undefined;
  splitLines(text).forEach((whole, at) => {
    const [line, own] = [at + 1, whole.slice(0, 5000)];
    for (const [, host = ''] of own.matchAll(
      /\b(?:https?|ftp|wss?):\/\/(?:[^\s/@]*@)?([\w.-]*\w)/gi,
    ))
      powers.hosts.push({ line, name: host.toLowerCase() });
    const [, mark, language = ''] =
      (kind === 'markdown' &&
        /^[\s>]*(?:(?:[-*]|\d+\.) +)?(`{3,}|~{3,})\s*([\w-]*)[^`]*$/.exec(own)) ||
      [];
    if (mark && (!fence || mark.startsWith(fence.mark))) {
      fence = fence ? undefined : { mark, shell: SHELL.test(language) };
      return;
    }
    const prose = kind === 'markdown' && !fence;
    // Prose counts from a word that is followed by an option, an address or a pipe.
    const code = prose
      ? [
          ...own.matchAll(/`([^`]+)`|(?:sudo )?[\w.-]+ (?:--?\w|https?:|\| ?\w)[^`]*|sudo [^`]*/g),
        ].map((one) => one[1] ?? one[0])
      : [own];
    powers.code.push(...code.map((name) => ({ line, name })));
    // Claude Code runs !`command` as it loads the skill.
    const run = prose
      ? [...own.matchAll(/!`([^`]+)`|\b[Rr]un `([^`]+)`/g)].map((one) => one[1] ?? one[2] ?? '')
      : kind === 'shell' || fence?.shell
        ? [own]
        : [];
    for (const name of run.flatMap(programsIn)) powers.commands.push({ line, name });
  });
  return powers;
}

function programsIn(line: string): string[] {
  return line
    .replace(/^\s*\$ |'[^']*'|"[^"$`]*"|(^|\s)#.*/g, ' ')
    .split(/[|;`]|&&|\$\(/)
    .flatMap(
      (part) =>
        /^\s*(?:(?:if|then|else|do|while|\w+=\S*)\s+)*([a-z_./][\w./-]*)(?=\s|\)|$)/i.exec(
          part,
        )?.[1] ?? [],
    )
    .filter((name) => !SYNTAX.test(name));
}
