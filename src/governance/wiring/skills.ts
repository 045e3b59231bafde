// The skills and slash commands that an agent is given.
import { readdirSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { isInside } from '../../git/repository.js';
import { yamlQuoted } from '../../markdown/escape.js';
import { frontmatterOf } from '../../markdown/page.js';
import { oneLine, shorten } from '../../markdown/words.js';
import { pathFrom, statOf } from '../../vault/disk.js';
import { skillPath, SKILLS } from '../../vault/layout.js';
import { realPath } from '../../vault/locate.js';
import { awaitsApproval } from '../../vault/policy.js';
import { Properties } from '../../vault/properties.js';
import { findRegistered, GLOBAL, loadRegistry } from '../../vault/registry.js';
import { Workspace } from '../../vault/workspace.js';
import { bytesOf, carryOut, isOurs, MARK, ownFile, textOf, type Rewrite } from './files.js';
import type { Agent } from './names.js';
import { placesOf, type Places } from './places.js';
import { VAULT_SKILL, WORKFLOWS } from './workflows.js';

const OWN = 'vault-tools';
const IGNORE = `# ${MARK}\n*\n`;

function skillText(name: string, description: string, body: string): string {
  return `---\nname: ${yamlQuoted(name)}\ndescription: ${yamlQuoted(description)}\n---\n\n${MARK}\n\n${body}\n`;
}

function namesIn(folder: string): string[] {
  return statOf(realPath(folder))?.isDirectory() ? readdirSync(folder).sort() : [];
}

/** By file. */
export function standardFiles(agent: Agent, { skills, commands }: Places): Map<string, string> {
  const files = WORKFLOWS.map((workflow): [string, string] => {
    const name = `vault-${workflow.name}`;
    const body = workflow.text(
      agent === 'claude' ? '$ARGUMENTS' : 'see the message that came with this command.',
    );
    if (commands === undefined)
      return [join(skills, name, 'SKILL.md'), skillText(name, workflow.summary, body)];
    const head =
      agent === 'claude'
        ? `---\ndescription: ${workflow.summary}\nargument-hint: "[${workflow.argument.name}]"\n---\n\n`
        : '';
    return [join(commands, `${name}.md`), `${head}${body}\n\n${MARK}\n`];
  });
  return new Map([
    [join(skills, OWN, 'SKILL.md'), skillText(OWN, VAULT_SKILL.description, VAULT_SKILL.text)],
    ...files,
  ]);
}

/**
 * A pointer to each of the vault's skills. A copy would go stale, and would grant the tools that a
 * skill asks for; a link cannot be committed to a vault. Each is ignored by git, and made anew in
 * every clone. Without a `root`, they are removed.
 */
export async function pointers(
  places: Places,
  project: string | undefined,
  root: string | undefined,
): Promise<Rewrite[]> {
  const wanted = new Map<string, string>();
  for (const name of root === undefined ? [] : namesIn(join(root, SKILLS))) {
    const file = join(root ?? '', skillPath(name));
    if (!/^[\p{L}\p{N}-]{1,64}$/u.test(name) || !statOf(file)?.isFile()) continue;
    const skill = new Properties(
      await frontmatterOf(textOf(file).replaceAll('\r\n', '\n')),
      {},
      'skill',
    );
    const description = shorten(oneLine(skill.text('description') ?? ''), 1024);
    if (description === '' || /^(archived|deprecated)$/.test(skill.status ?? '')) continue;
    if (/^(draft|review)$/.test(skill.status ?? '')) {
      const { policy } = await (await Workspace.open(root ?? '')).view();
      if (awaitsApproval(policy, skill.status)) continue;
    }
    const path = project !== undefined && isInside(project, file) ? pathFrom(project, file) : file;
    const body = `This skill is kept in the team's vault. Read \`${path}\`, and follow it. If it helped, run \`vault-tools skill used ${name}\`.`;
    wanted.set(name, skillText(name, description, body));
  }
  const standard = new Set([OWN, ...WORKFLOWS.map(({ name }) => `vault-${name}`)]);
  return [...new Set([...wanted.keys(), ...namesIn(places.skills)])].flatMap((name) => {
    const [file = '', ignore = ''] = ['SKILL.md', '.gitignore'].map((one) =>
      join(places.skills, name, one),
    );
    if (standard.has(name)) return [];
    const free = statOf(join(places.skills, name)) === undefined || (bytesOf(file) && isOurs(file));
    const text = free ? wanted.get(name) : undefined;
    return [...ownFile(ignore, text && IGNORE), ...ownFile(file, text)];
  });
}

export function globalRoot(): string | undefined {
  return findRegistered(loadRegistry().all, GLOBAL)?.path;
}

/** Where `setup` has been run. True if a skill came, went or changed. */
export async function refreshSkills(agent: Agent, project: string, root: string): Promise<boolean> {
  const rewrites: Rewrite[] = [];
  const closed = loadRegistry().all.some(
    ({ access, path }) => access === 'read' && isInside(path, project),
  );
  for (const [scope, vault] of [
    [project, root],
    [undefined, globalRoot()],
  ]) {
    const places = placesOf(agent, scope);
    if (isOurs(join(places.skills, OWN, 'SKILL.md')) && !(closed && scope) && scope !== homedir())
      rewrites.push(...(await pointers(places, scope, vault)));
  }
  carryOut(rewrites);
  return rewrites.length > 0;
}
