import { compareText } from '../../collections.js';
import { paged, type Paged, type Paging } from '../../paging.js';
import { idOf, STATUS } from '../../vault/layout.js';
import type { Page } from '../../vault/page.js';
import { selectPages, type Selection } from '../../vault/selection.js';
import type { View } from '../../vault/view.js';
import type { Workspace } from '../../vault/workspace.js';

export interface Listed {
  id: string;
  path: string;
  title: string;
  type: string | null;
  status: string | null;
  updated: string | null;
  tags: string[];
  summary: string | null;
}

export async function list(
  workspace: Workspace,
  view: View,
  request: Selection & Paging & { sort?: 'path' | 'title' | 'updated' },
): Promise<Paged<Listed>> {
  const asked = request.type?.includes('index');
  const all = (await view.pages()).filter(
    ({ structural, path }) => asked === true || !(structural || path === STATUS),
  );
  const pages = await selectPages(workspace, view, all, request);
  if (request.sort === 'title') pages.sort((a, b) => a.title.localeCompare(b.title));
  if (request.sort === 'updated')
    pages.sort((a, b) => compareText(b.day('updated') ?? '', a.day('updated') ?? ''));
  const { results, ...rest } = paged(pages, request);
  return { results: results.map(listed), ...rest };
}

function listed(page: Page): Listed {
  const { path, title, type = null, status = null } = page;
  const [updated = null, summary = null] = [page.day('updated'), page.text('summary')];
  return {
    id: idOf(path),
    path,
    title,
    type,
    status,
    updated,
    tags: page.tags.map(({ name }) => name),
    summary,
  };
}
