import { SKILL_KEYS } from '../../markdown/skill-format.js';
import { idOf, isSkill } from '../../vault/layout.js';
import { defineRule, type Files } from '../rule.js';

const NAME = /^(?=.{1,64}$)[\p{Ll}\p{Lo}\d]+(-[\p{Ll}\p{Lo}\d]+)*$/u;
const LONGEST = { description: 1024, compatibility: 500 };

const skill = (frontmatter: string): Files => ({
  'memory/skills/deploy/SKILL.md': `---\n${frontmatter}\n---\n`,
});

export const skillFormat = defineRule({
  id: 'skill-format',
  severity: 'error',
  summary: '`memory/skills/NAME/SKILL.md` follows the Agent Skills format.',
  why: 'Agents pass over a skill that they cannot load, and say nothing.',
  async checkPage({ page, vault, report }) {
    if (!isSkill(page.path)) return;
    const { understood, properties, problems } = page.frontmatter;
    const [problem] = problems;
    if (problem)
      report({
        at: problem,
        subject: 'syntax',
        message: problem.message,
        fix: problem.fix && [problem.fix],
      });
    if (!understood) return;
    if (
      page.frontmatter.present &&
      !problem &&
      (await vault.snapshot.read(page.path, 3)).toString() !== '---'
    )
      report({
        subject: 'encoding',
        mild: true,
        message: 'Save it as UTF-8 without a byte-order mark, or some agents will not load it.',
      });
    const complain = (name: string, complaint: string, mild = false): void =>
      report({
        at: page.positionOf(name),
        subject: name,
        message: `\`${name}\` ${complaint}`,
        mild,
      });

    const [name, folder] = [page.text('name') ?? '', idOf(page.path)];
    if (name.normalize() !== folder.normalize())
      complain('name', `must be the name of the skill's folder, ${folder}.`);
    else if (!NAME.test(name.normalize()))
      complain(
        'name',
        'may have up to 64 lower-case letters, digits and single hyphens. Rename the folder too.',
      );
    if (page.text('description') === undefined)
      complain('description', 'is missing. Say what the skill does, and when to use it.');
    for (const [key, most] of Object.entries(LONGEST))
      if ((page.text(key)?.length ?? 0) > most)
        complain(key, `may have at most ${most} characters.`);
    // Some agents have top-level keys of their own, so these are only warnings.
    const top = properties.filter(({ key }) => key.column === properties[0]?.key.column);
    for (const { name: key } of top.filter((one) => !SKILL_KEYS.includes(one.name)))
      complain(key, 'is not a key of the format. Move it under `metadata`.', true);
    for (const [key, value] of Object.entries(page.property('metadata')?.value ?? {}))
      if (typeof value !== 'string')
        complain(key, 'must be one quoted string. Part the items of a list with semicolons.', true);
  },
  examples: {
    valid: [
      {
        name: 'our fields under metadata',
        files: skill('name: deploy\ndescription: Ship it.\nmetadata:\n  triggers: "deploy; ship"'),
      },
    ],
    invalid: [
      { name: 'another name than the folder', files: skill('name: Deploy\ndescription: Ship it.') },
      {
        name: 'a key of our own at the top',
        files: skill('name: deploy\ndescription: Ship it.\ntriggers: ship'),
      },
    ],
  },
});
