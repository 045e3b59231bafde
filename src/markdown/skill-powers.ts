// What a file of a skill would have an agent run and reach.
import { closes, fenceByLine } from './fences.js';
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

const SHELL = /^(sh|bash|zsh|shell|console|powershell|pwsh)(?![\w-])/i;
const SYNTAX =
  /^(if|then|else|elif|fi|for|while|do|done|case|esac|in|function|cd|echo|export|set|exit|return|local|test|true|false)$/;

export function powersOf(text: string, kind: 'markdown' | 'shell' | 'other'): Powers {
  const powers: Powers = { code: [], commands: [], hosts: [] };
  const lines = splitLines(text).map((line) => line.slice(0, 5000));
  const fences = kind === 'markdown' ? fenceByLine(lines, 'any') : [];
  lines.forEach((own, at) => {
    const [line, fence] = [at + 1, fences[at]];
    for (const [, host = ''] of own.matchAll(
      /\b(?:https?|ftp|wss?):\/\/(?:[^\s/@]*@)?([\w.-]*\w)/gi,
    ))
      powers.hosts.push({ line, name: host.toLowerCase() });
    if (fence && (at === fence.start || closes(own, fence, 'any'))) return;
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
      : kind === 'shell' || SHELL.test(fence?.language ?? '')
        ? [own.replace(/^[\s>]*/, '')]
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
