import type { Finding } from '../../rules/finding.js';
import { call, Refusal, type Place, request } from '../api.js';
import { badge, fill, h, hrefOf, note, pageLink, problem, type Child, diffView } from '../dom.js';
import { pageAt, pageHead } from './page.js';

export function findingList(findings: readonly Finding[], linked = false): Child {
  const items = findings.map(({ severity, rule, path, line, message }) =>
    h(
      'li',
      {},
      badge(severity),
      ' ',
      h('strong', {}, rule),
      ' ',
      linked ? [pageLink(path, `${path}:${line}`), ' '] : '',
      message,
    ),
  );
  return items.length > 0 && h('ul', { class: 'findings' }, items);
}

/** A session can end in the middle of an edit, and the text must outlive that. */
function signInAgain(): Child {
  const [key, outcome] = [h('input', { type: 'password' }), h('div')];
  const signIn = (): unknown =>
    request('session', 'POST', { key: key.value }).then(
      () => fill(outcome, note('You are signed in. Save again.')),
      (error: unknown) => fill(outcome, problem(error)),
    );
  return [
    problem('You were signed out, so nothing was saved. Your text is still here.'),
    h(
      'div',
      { class: 'fields' },
      field('Your key', key),
      h('button', { type: 'button', onclick: signIn }, 'Sign in'),
    ),
    outcome,
  ];
}

function refused(error: unknown): Child {
  if (error instanceof Refusal && error.code === 'unauthorized') return signInAgain();
  return error instanceof Refusal && error.findings.length > 0
    ? [problem('Nothing was saved: this breaks a rule.'), findingList(error.findings)]
    : problem(error);
}

function field(label: string, control: HTMLElement): HTMLElement {
  return h('label', {}, label, control);
}

/** `data-unsaved` makes the page ask before it is left. */
function editorForm(submit: () => Promise<Child>, ...children: Child[]): HTMLFormElement {
  const outcome = h('div', { 'aria-live': 'polite' });
  const form = h('form', { class: 'editor' }, children, outcome);
  let busy = false;
  form.addEventListener('input', () => form.toggleAttribute('data-unsaved', true));
  form.addEventListener(
    'keydown',
    ({ key, ctrlKey, metaKey }) => key === 'Enter' && (ctrlKey || metaKey) && form.requestSubmit(),
  );
  form.addEventListener('submit', (event) => {
    event.preventDefault();
    if (busy) return;
    busy = true;
    void submit()
      .catch(refused)
      .then((shown) => {
        busy = false;
        fill(outcome, shown).scrollIntoView({ block: 'nearest' });
      });
  });
  return form;
}

export async function editView(place: Place): Promise<Child> {
  let page = await pageAt(place);
  if (!page.writable) return [pageHead(page, 'edit'), note('You may not edit this page here.')];
  const text = h('textarea', { rows: 18, spellcheck: true }, page.body);
  const reason = h('input', { placeholder: 'For the history' });
  const typedValue = (name: string): string =>
    page.properties
      .find((one) => one.name === name)
      ?.values.map((one) => one.text)
      .join(', ') ?? '';
  const properties = ['summary', 'tags', 'status'].map((name) => ({
    name,
    old: typedValue(name),
    input: h('input', { value: typedValue(name) }),
  }));
  const theirs = h('div', { class: 'theirs' });
  const write = (dryRun: boolean): ReturnType<typeof call<'edit'>> => {
    const changed = properties.filter(({ old, input }) => input.value !== old);
    const set = changed
      .filter(({ input }) => input.value.trim())
      .map(
        ({ name, input }) =>
          [
            name,
            name === 'tags' ? input.value.split(/[\s,]+/).filter(Boolean) : input.value,
          ] as const,
      );
    const unset = changed.filter(({ input }) => !input.value.trim()).map(({ name }) => name);
    return call('edit', {
      ref: page.path,
      body: text.value,
      set: Object.fromEntries(set),
      unset,
      ifHash: page.hash,
      reason: reason.value || undefined,
      dryRun,
    });
  };
  const save = async (): Promise<Child> => {
    try {
      const { hash, findings, commit } = await write(false);
      page = { ...page, hash };
      for (const property of properties) property.old = property.input.value;
      form.removeAttribute('data-unsaved');
      fill(theirs);
      if (findings.length === 0) location.hash = hrefOf('page', { path: page.path });
      return [
        note(
          commit ? 'Saved, with warnings. ' : 'Nothing changed. ',
          pageLink(page.path, 'Read the page'),
        ),
        findingList(findings),
      ];
    } catch (error) {
      if (!(error instanceof Refusal) || error.code !== 'stale_content') throw error;
      page = await pageAt(place);
      const { diff = '' } = await write(true).catch(() => ({ diff: '' }));
      fill(
        theirs,
        field('The version on the server', h('textarea', { rows: 18, readonly: true }, page.body)),
      );
      return [
        problem(
          'Somebody changed this page meanwhile, so nothing was saved. Take what you want from their version into yours, and save again. As it is, saving would do this to theirs:',
        ),
        diffView(diff.split(/^(?=--- )/m)[0]),
      ];
    }
  };
  const checked = h('div', { 'aria-live': 'polite' });
  const check = async (): Promise<unknown> =>
    fill(
      checked,
      await write(true).then(
        ({ findings }) => findingList(findings) || note('No rule objects.'),
        refused,
      ),
    );
  const form = editorForm(
    () => (fill(checked), save()),
    h('div', { class: 'versions' }, field('Your text', text), theirs),
    h(
      'div',
      { class: 'fields' },
      properties.map(({ name, input }) =>
        field(name.charAt(0).toUpperCase() + name.slice(1), input),
      ),
      field('Reason', reason),
    ),
    h(
      'p',
      {},
      h('button', { class: 'primary' }, 'Save'),
      ' ',
      h('button', { type: 'button', onclick: check }, 'Check'),
    ),
    checked,
  );
  return [pageHead(page, 'edit'), form];
}

export function newView({ me }: Place): Child {
  const types = me.types.filter((name) => !/^(fact|handoff|identity|index|source)$/.test(name));
  const type = h(
    'select',
    {},
    types.map((name) => h('option', { selected: name === 'concept' }, name)),
  );
  const [title, text] = [
    h('input', { required: true, autofocus: true }),
    h('textarea', { rows: 16 }),
  ];
  const create = async (): Promise<Child> => {
    const { path } = await call('new', {
      type: type.value,
      title: title.value,
      body: text.value || undefined,
    });
    form.removeAttribute('data-unsaved');
    location.hash = hrefOf('page', { path });
    return '';
  };
  const form = editorForm(
    create,
    h('div', { class: 'fields' }, field('Title', title), field('Type', type)),
    field('Text', text),
    h('p', {}, h('button', { class: 'primary' }, 'Create')),
  );
  return [h('h1', {}, 'New page'), form];
}
