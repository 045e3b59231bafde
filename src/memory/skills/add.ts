import { VaultError } from '../../errors.js';
import type { PropertyValue } from '../../markdown/compose.js';
import { bullets, contained, sectioned } from '../../markdown/contained.js';
import { linkTo, literal, yamlString } from '../../markdown/escape.js';
import { metadataLine, skillString } from '../../markdown/skill-format.js';
import { oneLine } from '../../markdown/words.js';
import type { Step, StepContext } from '../../store/steps.js';
import { skillPath } from '../../vault/layout.js';
import { filled, requireText } from '../given.js';
import { findSkill, skillName, skillPages } from './skill.js';

export interface SkillRequest {
  title: string;
  description: string;
  body?: string;
  step?: string[];
  trigger?: string[];
  input?: string[];
  file?: string[];
  source?: string;
  confidence?: string;
  dependsOn?: string[];
  variantOf?: string;
  tag?: string[];
}

export async function planSkill({ view, day }: StepContext, request: SkillRequest): Promise<Step> {
  const [title, description] = [oneLine(request.title), oneLine(request.description)];
  requireText({ title, description });
  const name = skillName(title);
  const path = skillPath(name);
  if (view.files.has(path))
    throw new VaultError(
      'exists',
      `There is a skill ${name} already. Change it with \`edit ${name}\`, or choose another title.`,
      { path },
    );
  const skills = await skillPages(view);
  const lines = (items: string[] = []): string[] => [
    ...new Set(items.map(oneLine).filter(Boolean)),
  ];
  const links = (refs: string[] = []): string[] =>
    lines(refs.map((ref) => linkTo(findSkill(skills, ref).path)));
  const { source = 'user', confidence = source === 'user' ? 'high' : 'low' } = request;
  const metadata = filled<PropertyValue>({
    title,
    source,
    confidence,
    triggers: lines(request.trigger),
    inputs: lines(request.input),
    files: lines(request.file),
    depends_on: links(request.dependsOn),
    variant_of: links([request.variantOf ?? []].flat()),
    tags: lines(request.tag),
    created: day,
  });
  const steps = (request.step ?? [])
    .filter((step) => step.trim())
    .map(
      (step, at) =>
        `${at + 1}. ${contained(step).replaceAll('\n', `\n${' '.repeat(String(at + 1).length + 2)}`)}`,
    );
  const body = [
    `# ${literal(title)}`,
    contained(description),
    request.body?.trim(),
    sectioned({ Inputs: bullets(request.input), Steps: steps.join('\n') }),
  ];
  const frontmatter = [
    `name: ${yamlString(name)}`,
    `description: ${skillString(description)}`,
    'metadata:',
    ...Object.entries(metadata).map(([key, value]) => `  ${metadataLine(key, value)}`),
  ];
  const text = `---\n${frontmatter.join('\n')}\n---\n\n${body.filter(Boolean).join('\n\n')}\n`;
  const apply: Step['apply'] = (draft) => {
    draft.put(path, text);
    return Promise.resolve();
  };
  return { operation: 'skill', title: `Add ${title}`, path, apply };
}
