// Skills with all their files, as one JSON value.
import { VaultError } from '../../errors.js';
import { MODES } from '../../git/trees.js';
import { linkTo } from '../../markdown/escape.js';
import { frontmatterOf } from '../../markdown/page.js';
import { toLineFeeds } from '../../markdown/position.js';
import { nameKey, plural } from '../../markdown/words.js';
import { signature } from '../../store/log.js';
import type { Proposal, WriteOptions, Written } from '../../store/proposal.js';
import { transact } from '../../store/transaction.js';
import { folderOf, idOf, skillPath } from '../../vault/layout.js';
import { bodyIn, type Page } from '../../vault/page.js';
import { Properties } from '../../vault/properties.js';
import { isRegular } from '../../vault/snapshot.js';
import type { View } from '../../vault/view.js';
import type { Workspace } from '../../vault/workspace.js';
import { findSkill, skillPages } from './skill.js';

const FORMAT = { format: 'vault-tools-skills', version: 1 } as const;
const MAIN = 'SKILL.md';

export interface BundledSkill {
  name: string;
  /** Texts by their path in the skill's folder. */
  files: Record<string, string>;
  /** Those of the paths that can be run. */
  executable?: string[];
}

export type Bundle = typeof FORMAT & { skills: BundledSkill[] };

/** The named skills with those that they depend on, or else all that are not archived. */
export async function exportSkills(
  workspace: Workspace,
  view: View,
  refs: readonly string[] = [],
): Promise<Bundle> {
  const all = await skillPages(view);
  const chosen = new Set(
    refs.length > 0
      ? refs.map((ref) => findSkill(all, ref))
      : all.filter(({ retired }) => !retired),
  );
  for (const skill of chosen) {
    for (const { path, link } of await view.links.from(skill.path)) {
      const other =
        /^(depends_on|variant_of)$/.test(link.property ?? '') &&
        all.find((one) => one.path === path);
      if (other) chosen.add(other);
    }
  }
  return {
    ...FORMAT,
    skills: await Promise.all([...chosen].map((skill) => bundled(view, skill, workspace))),
  };
}

async function bundled(view: View, { path }: Page, told?: Workspace): Promise<BundledSkill> {
  const folder = folderOf(path);
  const own: string[] = [];
  for (const one of view.files.below(folder)) {
    if (isRegular(view.files.get(one)) && !(await view.fileFacts(one)).binary) own.push(one);
    else told?.notify(`${one} is not a text file, and was left out.`);
  }
  const executable = own
    .filter((one) => view.files.get(one)?.mode === MODES.executable)
    .map((one) => one.slice(folder.length));
  const files = await Promise.all(
    own.map(async (one) => [one.slice(folder.length), await view.text(one)] as const),
  );
  return {
    name: idOf(path),
    files: Object.fromEntries(files),
    ...(executable.length > 0 && { executable }),
  };
}

export interface Imported {
  id: string;
  path: string;
  /** A `duplicate` says the same as the skill at `path`. One that `differs` has its name and other content. */
  action: 'added' | 'replaced' | 'duplicate' | 'differs';
}

export function importSkills(
  workspace: Workspace,
  request: WriteOptions & { bundle: unknown; replace?: boolean },
): Promise<{ results: Imported[] } & Written> {
  const incoming = skillsIn(request.bundle);
  return transact(workspace, request, async ({ work, actor }) => {
    const own = await Promise.all((await skillPages(work)).map((skill) => bundled(work, skill)));
    const known = new Map(
      await Promise.all(own.map(async (skill) => [await substanceOf(skill), skill.name] as const)),
    );
    const taken = new Map<string, BundledSkill>();
    const results: Imported[] = [];
    for (const skill of incoming) {
      const substance = await substanceOf(skill);
      const [twin, exists] = [known.get(substance), work.files.has(skillPath(skill.name))];
      const refused = taken.has(skill.name) || (exists && !request.replace);
      const action =
        twin !== undefined && (twin === skill.name || !exists)
          ? 'duplicate'
          : refused
            ? 'differs'
            : exists
              ? 'replaced'
              : 'added';
      results.push({
        id: skill.name,
        path: skillPath(action === 'duplicate' ? (twin ?? '') : skill.name),
        action,
      });
      if (action === 'differs')
        workspace.notify(
          `${skill.name} differs from the skill of that name here, and was left out. --replace takes it.`,
        );
      if (action !== 'added' && action !== 'replaced') continue;
      taken.set(skill.name, skill);
      known.set(substance, skill.name);
    }
    const files = [...taken.values()].flatMap(({ name, files: texts, executable }) =>
      Object.entries(texts).map(
        ([path, text]) =>
          [
            folderOf(skillPath(name)) + path,
            text,
            executable?.includes(path) ? MODES.executable : MODES.file,
          ] as const,
      ),
    );
    const title = `Import ${plural(taken.size, 'skill')}`;
    const proposal: Proposal = {
      operation: 'skill',
      description: title,
      overwritten: files.map(([path]) => path),
      log: {
        operation: 'skill',
        title,
        details: [...taken.keys()].slice(0, 20).map((name) => `Page: ${linkTo(skillPath(name))}`),
        by: signature(actor),
      },
      apply(draft) {
        for (const file of files) draft.put(...file);
      },
    };
    return { result: { results }, proposal: taken.size > 0 ? proposal : undefined };
  });
}

/** What a skill says, whatever it is called and whenever it was made. */
async function substanceOf({
  files: { [MAIN]: main = '', ...others },
}: BundledSkill): Promise<string> {
  const frontmatter = await frontmatterOf(main);
  const body = bodyIn(toLineFeeds(main), frontmatter).replace(/^\s*# .*/, '');
  const page = new Properties(frontmatter, {});
  const said = ['description', 'triggers', 'inputs', 'files'].map((name) =>
    page.list(name).map(nameKey),
  );
  return JSON.stringify([
    said,
    body.replace(/\s+/g, ' ').trim(),
    Object.entries(others)
      .map(([path, text]) => `${path}\0${toLineFeeds(text)}`)
      .sort(),
  ]);
}

function skillsIn(bundle: unknown): BundledSkill[] {
  const { format, version, skills } = bundle as Record<string, unknown>;
  const refuse = (cause: string): VaultError =>
    new VaultError('invalid_input', `The bundle cannot be imported: ${cause}`);
  if (format !== FORMAT.format || !Array.isArray(skills))
    throw refuse('it is not what `vault-tools skill export` prints.');
  if (version !== FORMAT.version)
    throw refuse(`it has version ${JSON.stringify(version)}. Update vault-tools.`);
  const isStep = (step: string): boolean => /^[^.\\\0][^\\\0]*$/.test(step);
  return skills.map((skill: Partial<Record<keyof BundledSkill, unknown>> | null, at) => {
    const { name, files, executable } = skill ?? {};
    if (typeof name !== 'string' || !isStep(name) || name.includes('/'))
      throw refuse(`skill ${at + 1} has no usable name.`);
    const entries = Object.entries(files ?? {});
    const [wrong] =
      entries.find(
        ([path, text]) =>
          typeof text !== 'string' ||
          !/^[^\\\0]+$/.test(path) ||
          path.split('/').some((step) => /^\.{0,2}$|^\.git/i.test(step) && step !== '.gitkeep'),
      ) ?? [];
    if (wrong !== undefined)
      throw refuse(`"${wrong}" in ${name} is not a text file inside the skill's folder.`);
    if (!entries.some(([path]) => path === MAIN)) throw refuse(`${name} has no ${MAIN}.`);
    return {
      name,
      files: Object.fromEntries(entries),
      executable: [executable ?? []].flat().map(String),
    };
  });
}
