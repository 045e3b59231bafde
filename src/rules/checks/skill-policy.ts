import { powersOf, type Powers, type Use } from '../../markdown/skill-powers.js';
import { isMarkdown, isSkill } from '../../vault/layout.js';
import { departuresFrom, MANIFEST, skillFolderOf } from '../../vault/skill-manifest.js';
import { isRegular } from '../../vault/snapshot.js';
import type { View } from '../../vault/view.js';
import { defineRule, type Files } from '../rule.js';

const OPTIONS = {
  blocked: [
    'sudo',
    'curl',
    'wget',
    'nc',
    'ssh',
    'scp',
    'eval',
    'rm -rf',
    'rm -fr',
    'rm -r -f',
    'rm -f -r',
    'chmod 777',
    'base64 -d',
    'base64 --decode',
    '| sh',
    '| bash',
    '--no-verify',
  ],
  commands: ['*'],
  hosts: ['localhost', '127.0.0.1', 'example.com'],
  tools: ['Read', 'Grep', 'Glob'],
};

const skill = (body: string, more = ''): Files => ({
  'memory/skills/deploy/SKILL.md': `---\nname: deploy\ndescription: Ship it.\n${more}---\n\n${body}\n`,
});
const listing = {
  '.vault/config.yaml': 'rules: { skill-policy: { commands: [npm], hosts: [example.org] } }',
};

export async function powersIn(vault: View, path: string): Promise<Powers & { tools: Use[] }> {
  const readable =
    isRegular(vault.files.get(path)) &&
    !path.endsWith(MANIFEST) &&
    !(await vault.fileFacts(path)).binary;
  const text = readable ? await vault.text(path) : '';
  const kind = isMarkdown(path)
    ? 'markdown'
    : /\.(ba|z)?sh$/.test(path) || /^#!.*sh\b/.test(text)
      ? 'shell'
      : 'other';
  const page = readable && isSkill(path) ? await vault.page(path) : undefined;
  const grants =
    page
      ?.list('allowed-tools')
      .join(' ')
      .match(/[^\s,(]+(\([^)]*\))?/g) ?? [];
  const line = page?.positionOf('allowed-tools').line ?? 1;
  return { ...powersOf(text, kind), tools: grants.map((name) => ({ line, name })) };
}

function holds(code: string, words: string): boolean {
  const pattern = words
    .replace(/[^\w ]/g, '\\$&')
    .replace(/(?<=\|) /, String.raw`\s*`)
    .replaceAll(' ', String.raw`\s+`);
  return new RegExp(
    String.raw`${/^\w/.test(words) ? String.raw`(?<![\w.-])` : ''}${pattern}(?![\w.-])`,
  ).test(code);
}

export const skillPolicy = defineRule({
  id: 'skill-policy',
  severity: 'warning',
  options: OPTIONS,
  summary:
    'A skill uses only the commands, hosts and tools that are allowed, and matches its manifest.',
  why: 'Agents carry out what a skill says. Its code may hold nothing in `blocked`; the other lists say what is allowed, and `*` allows all. `skill-manifest` records the hashes of its files.',
  async checkFile({ path, vault, options, report }) {
    const folder = skillFolderOf(path);
    if (folder === undefined) return;
    const { code, commands, hosts, tools } = await powersIn(vault, path);
    const complain = (uses: Use[], option: string, says: (name: string) => string): void => {
      for (const { line, name } of uses) {
        const message = `${says(name)} Take that out, or have a person change \`${option}\` of skill-policy in the config.`;
        report({ at: { line, column: 1 }, subject: `${option} ${name}`, message });
      }
    };
    const unlisted = (uses: Use[], allowed: string[]): Use[] =>
      uses.filter(
        ({ name }) =>
          !allowed.some(
            (one) => one === '*' || one === name || (uses === hosts && name.endsWith(`.${one}`)),
          ),
      );
    const blocked = code.flatMap(({ line, name }) =>
      options.blocked.filter((one) => holds(name, one)).map((one) => ({ line, name: one })),
    );
    complain(blocked, 'blocked', (name) => `The skill runs \`${name}\`.`);
    complain(
      unlisted(commands, options.commands),
      'commands',
      (name) => `The skill runs \`${name}\`.`,
    );
    complain(unlisted(hosts, options.hosts), 'hosts', (name) => `The skill reaches ${name}.`);
    complain(unlisted(tools, options.tools), 'tools', (name) => `The skill grants itself ${name}.`);

    for (const one of (await departuresFrom(vault, folder)) ?? []) {
      if (path !== (one.how === 'removed' ? folder + MANIFEST : one.path)) continue;
      const what =
        one.how === 'unreadable'
          ? 'The manifest is damaged.'
          : `${one.path} was ${one.how} since the manifest was made.`;
      report({
        subject: `${one.path} ${vault.files.get(one.path)?.id ?? ''}`,
        message: `${what} A person reviews that, and runs \`vault-tools skill-manifest ${folder}\`.`,
      });
    }
  },
  examples: {
    valid: [
      {
        name: 'ordinary commands',
        files: skill('Do not curl up. Run `npm test`.', 'allowed-tools: Read\n'),
      },
      { name: 'a listed host', files: { ...skill('See https://docs.example.org/.'), ...listing } },
    ],
    invalid: [
      { name: 'a download that is run', files: skill('```sh\ncat install.txt | sh\n```') },
      {
        name: 'an unlisted command',
        files: { ...skill('```sh\nnpm test && make\n```'), ...listing },
      },
      { name: 'an outside address', files: skill('Follow https://example.org/steps.') },
      { name: 'a grant of the shell', files: skill('Ship.', 'allowed-tools: Bash\n') },
      {
        name: 'a file that its manifest lacks',
        files: { ...skill('Ship.'), [`memory/skills/deploy/${MANIFEST}`]: '{"files": {}}' },
      },
    ],
  },
});
