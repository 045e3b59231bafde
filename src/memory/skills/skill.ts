import { idOf, isSkill, SKILLS } from '../../vault/layout.js';
import type { Page } from '../../vault/page.js';
import type { View } from '../../vault/view.js';
import { digest } from '../../vault/cache.js';
import { nameKey, slugify } from '../../markdown/words.js';
import { notFound } from '../not-found.js';

export function skillPages(view: View): Promise<Page[]> {
  return view.pages(view.files.below(SKILLS).filter((path) => isSkill(path) && view.isPage(path)));
}

/** By name, path, link or title. */
export function findSkill(skills: readonly Page[], ref: string): Page {
  const wanted = nameKey(ref.replace(/^\[\[|(\|.*)?\]\]$/g, ''));
  const found =
    skills.find(({ path }) =>
      [idOf(path), path, path.slice(0, -3)].some((name) => nameKey(name) === wanted),
    ) ?? skills.find(({ title }) => nameKey(title) === wanted);
  if (found) return found;
  throw notFound(
    'skill',
    ref,
    skills.map(({ path }) => idOf(path)),
  );
}

/** In the letters that the format's reference validator accepts. A title with none of them gets a hash. */
export function skillName(title: string): string {
  const plain = slugify(title)
    .normalize('NFKD')
    .replace(/(?<=[a-z])\p{M}+/gu, '')
    .normalize('NFC')
    .toLowerCase();
  const name = plain
    .replace(/[^a-z\dß-öø-ÿа-џ\u3400-\u4dbf\u4e00-\u9fff]+/g, '-')
    .slice(0, 64)
    .replace(/^-|-$/g, '');
  return name === '' || name === 'untitled' ? `skill-${digest(title).slice(0, 6)}` : name;
}
