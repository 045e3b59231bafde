// What `vault-tools --help` prints.
import { commands } from './catalogue.js';

const MAIN = ['ingest', 'query', 'lint', 'doctor'];

const SECTIONS = {
  'Set up': 'init init-hooks setup vaults baseline completion',
  Read: 'read list links history graph related tags status',
  Write: 'new edit link unlink attach move split merge archive batch',
  Tasks: 'task epic run runs',
  Memory: 'briefing checkpoint trace skill lesson learn identity',
  Facts: 'remember recall forget sweep fact',
  Code: 'code',
  Upkeep: 'undo review conflicts consolidate impact gaps promote',
  Indexes: 'index-update index-rebuild memory-refresh embed eval',
  Safety: 'scan allow content-audit skill-audit skill-manifest',
  Team: 'sync serve key mcp hook audit usage',
};

export function overview(): string {
  const all = commands();
  const rows = (entries: string[][]): string =>
    entries.map(([name = '', text = '']) => `  ${name.padEnd(9)}${text}`).join('\n');
  return `Usage: vault-tools COMMAND [-C DIR] [--vault NAME] [--json]

A team's memory as Markdown in git, for people and their agents.

${rows(MAIN.map((name) => [name, all.find((one) => one.name === name)?.summary ?? '']))}

${rows(Object.entries(SECTIONS).map(([name, words]) => [name, words.replaceAll(' ', ', ')]))}

Start with \`vault-tools init DIR\`. \`vault-tools help COMMAND\` gives a command's
flags and an example, and \`vault-tools --version\` the version.
`;
}
