import { VaultError } from '../../errors.js';
import { addToList, setProperties } from '../../store/pages/properties.js';
import { movePage } from '../../store/pages/relink.js';
import type { Step, StepContext } from '../../store/steps.js';
import { folderOf, idOf, skillPath } from '../../vault/layout.js';

/** A skill is its whole folder, whose name it must have. Its old name becomes an alias, under which its uses are counted. */
export function planSkillMove(
  { view }: StepContext,
  from: string,
  typed: string,
  extra: { relinked: string[] },
): { path: string; apply: Step['apply'] } {
  const name = /^(?:memory\/skills\/)?([^/.][^/]*?)(?:\/|\/SKILL\.md)?$/.exec(
    typed.replaceAll('\\', '/'),
  )?.[1];
  if (name === undefined)
    throw new VaultError(
      'invalid_input',
      'A skill stays in memory/skills/. Give its new name alone.',
    );
  const path = skillPath(name);
  const [old, folder] = [folderOf(from), folderOf(path)];
  if (view.files.below(folder).length > 0)
    throw new VaultError('exists', `${folder} exists. Choose another name.`);
  const apply: Step['apply'] = async (draft) => {
    const relinked = new Set<string>();
    for (const file of new Set([from, ...draft.view.files.below(old)]))
      for (const page of await movePage(draft, file, folder + file.slice(old.length)))
        relinked.add(page);
    if (draft.base === view.whole)
      extra.relinked = [...relinked].filter(
        (page) => !page.startsWith(old) && !page.startsWith(folder),
      );
    await setProperties(draft, path, { name });
    await addToList(draft, path, 'aliases', [idOf(from)]);
  };
  return { path, apply };
}
