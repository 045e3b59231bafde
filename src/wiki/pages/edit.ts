import { VaultError } from '../../errors.js';
import { literal } from '../../markdown/escape.js';
import { locatePatch, type Patch } from '../../markdown/patches.js';
import { LineTable, splitLines } from '../../markdown/position.js';
import type { Splice } from '../../markdown/splice.js';
import type { Draft } from '../../store/draft.js';
import { appendToLog } from '../../store/log.js';
import { changePage } from '../../store/pages/change.js';
import { setProperties, unsetProperties } from '../../store/pages/properties.js';
import { targetPage, type Target } from '../../store/pages/target.js';
import { propertyValues, type Settings } from '../../store/pages/values.js';
import type { Step, StepContext } from '../../store/steps.js';
import { idOf, isLog } from '../../vault/layout.js';
import type { Page } from '../../vault/page.js';
import {
  appendTo,
  prependTo,
  regionOf,
  replaceIn,
  type Region,
} from '../../store/pages/body-edits.js';

export interface EditRequest extends Target {
  append?: string;
  prepend?: string;
  body?: string;
  section?: string;
  find?: string[];
  replace?: string[];
  set?: Settings;
  unset?: string[];
  force?: boolean;
}

export async function planEdit(context: StepContext, request: EditRequest): Promise<Step> {
  const { append, prepend, section, unset = [] } = request;
  const { body, patches } = textEdits(request);
  const page = await targetPage(context, request);
  const { path } = page;
  if (
    body !== undefined &&
    request.ifHash === undefined &&
    !request.force &&
    isWholeBody(page, await context.view.text(path), section)
  ) {
    throw new VaultError(
      'invalid_input',
      'Replacing the whole body could discard an edit that you have not seen. Pass --if-hash with the hash from `read --json`, or --force.',
    );
  }
  const values = await propertyValues(context.view.policy, page.type, request.set);
  if (
    /^(task|epic)$/.test(page.type ?? '') &&
    String(values.status).toLowerCase() === 'done' &&
    page.status !== 'done'
  )
    throw new VaultError(
      'invalid_input',
      `A task is done only with evidence. Run \`vault-tools task move ${idOf(path)} done --evidence TEXT\`.`,
    );
  const what = [
    body !== undefined && 'replaced',
    patches.length > 0 && 'patched',
    prepend !== undefined && 'prepended',
    append !== undefined && 'appended',
    ...Object.keys(values).map((name) => `set ${name}`),
    ...unset.map((name) => `unset ${name}`),
  ].filter(Boolean);
  if (what.length === 0)
    throw new VaultError(
      'invalid_input',
      'Say what to change: --append, --prepend, --body, --find with --replace, --set or --unset.',
    );

  const apply = (draft: Draft): Promise<void> =>
    changePage(draft, path, async () => {
      const inRegion = async (
        make: (region: Region, now: Page, text: string) => Splice | Promise<Splice>,
      ): Promise<void> => {
        const [now, text] = [await draft.page(path), await draft.text(path)];
        await draft.splice(path, [await make(regionOf(now, text, section), now, text)]);
      };
      if (body !== undefined) await inRegion((region) => replaceIn(region, body));
      for (const patch of patches)
        await inRegion((region, _, text) => patchIn(region, text, patch, path));
      if (prepend !== undefined) await inRegion((region, now) => prependTo(region, now, prepend));
      if (append !== undefined && isLog(path))
        await appendToLog(draft, path, ['', ...splitLines(append)]);
      else if (append !== undefined) await inRegion((region) => appendTo(region, append));
      await setProperties(draft, path, values);
      await unsetProperties(draft, path, unset);
    });
  const details = [
    `Change: ${literal(what.join(', ') + (section === undefined ? '' : ` in ${section}`))}`,
  ];
  return {
    operation: 'edit',
    title: page.title,
    path,
    details,
    overwrites: body !== undefined,
    apply,
  };
}

/** The section under a page's title is all of it. */
function isWholeBody(page: Page, text: string, section: string | undefined): boolean {
  const { heading, lines, end } = regionOf(page, text, section);
  const above = lines.slice(page.frontmatter.bodyLine - 1, (heading?.line ?? 0) - 1).join('');
  return (
    !heading || (end > lines.length && above.trim() === '' && page.facts.headings[0]?.level === 1)
  );
}

function textEdits({ find = [], replace = [], body, section, append, prepend }: EditRequest): {
  body?: string;
  patches: Patch[];
} {
  if (section !== undefined && body === undefined && find.length === 0 && replace.length === 1)
    return { body: replace[0], patches: [] };
  const faults = [
    [find.length !== replace.length, 'Give one --replace for each --find.'],
    [[append, prepend].some((text) => text?.trim() === ''), 'The text to add is empty.'],
  ] as const;
  const fault = faults.find(([present]) => present)?.[1];
  if (fault) throw new VaultError('invalid_input', fault);
  return {
    body,
    patches: find.map((text, index) => ({ find: text, replace: replace[index] ?? '' })),
  };
}

/** The frontmatter is searched only when the body has no match, since it repeats the title. */
function patchIn(
  { first, end, heading }: Region,
  text: string,
  patch: Patch,
  path: string,
): Splice {
  const table = new LineTable(text);
  const region: [number, number] = [table.offset(heading?.line ?? first), table.offset(end)];
  return locatePatch(text, patch, heading ? [region] : [region, [0, text.length]], path);
}
