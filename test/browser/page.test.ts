import { execSync } from 'node:child_process';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { keyOf, serving, SOON } from '../support/server.js';
import { newVault } from '../support/vault.js';

let browser;
beforeAll(async () => {
  const executablePath =
    process.env.CHROMIUM ??
    execSync('command -v chromium || command -v chromium-browser').toString().trim();
  browser = await chromium.launch({ executablePath });
});
afterAll(() => browser.close());

const HOSTILE = [
  '<script>window.ran = 1</script> <img src=x onerror="window.ran = 1">',
  '[run](javascript:window.ran=1) [[cache|<b onclick=x>label</b>]] ![far](http://127.0.0.1:9/a.png)',
].join('\n\n');

async function visit(role = 'admin', options = {}) {
  const vault = await newVault();
  const library = await vault.open();
  await library.new({
    type: 'concept',
    title: 'Cache',
    summary: 'Keeps sessions',
    body: 'It evicts sessions.\n\n## Limits\n\nTwo gigabytes.',
  });
  await library.new({
    type: 'concept',
    title: 'Queue <i>',
    body: `See [[cache#Limits|its limits]], [[nowhere]] and \`[[code]]\`.\n\n${HOSTILE}`,
  });
  await library.taskAdd({ title: 'Mend the cache' });
  const key = await keyOf(vault, 'visitor', role, { human: true });
  const { url } = await serving(vault);
  const context = await browser.newContext(options);
  const tab = await context.newPage();
  const faults = [];
  tab.on('pageerror', (error) => faults.push(error.message));
  tab.on('request', (request) => request.url().startsWith(url) || faults.push(request.url()));
  tab.on(
    'console',
    (message) => /Content Security/.test(message.text()) && faults.push(message.text()),
  );
  onTestFinished(async () => {
    await context.close();
    expect(faults).toEqual([]);
  });
  await tab.goto(url);
  await tab.getByLabel('Your key').fill(key);
  await tab.keyboard.press('Enter');
  await tab.getByRole('searchbox').waitFor();
  const shows = (text, within = 'main') =>
    expect.poll(() => tab.locator(within).innerText(), SOON).toContain(text);
  return { vault, library, key, tab, shows, go: (hash) => tab.goto(`${url}/#/${hash}`) };
}

test('by keyboard alone: search while typing, open the page, follow a backlink', async () => {
  const { tab, shows } = await visit();
  expect(await tab.evaluate('document.cookie')).toBe('');
  await tab.keyboard.type('gigab');
  await shows('Cache › Limits');
  await tab.keyboard.press('ArrowDown');
  await tab.keyboard.press('Enter');
  await shows('Keeps sessions', 'aside');
  await tab.getByRole('link', { name: 'Queue <i>' }).press('Enter');
  await shows('its limits', 'article');
  await tab.keyboard.press('/');
  await tab.getByRole('searchbox').waitFor();
  await tab.getByRole('button', { name: 'Sign out' }).press('Enter');
  await shows('Your key');
  await tab.reload();
  await shows('Your key');
});

test('a search can take in the full text of sources', async () => {
  const { vault, tab, shows } = await visit();
  vault.write('raw/zoo.md', 'An aardvark.\n');
  await tab.getByRole('searchbox').fill('aardvark');
  await shows('No page matches');
  await tab.getByLabel('full text of sources').check();
  await shows('raw/zoo.md');
});

test('wikilinks work, and nothing in a page runs or loads', async () => {
  const { tab, shows, go } = await visit();
  await go('page?path=wiki/concepts/queue-i.md');
  await shows('<script>window.ran = 1</script>');
  expect(await tab.locator('article :is(script, img, b, [href^=javascript]), h1 i').count()).toBe(
    0,
  );
  expect([
    await tab.locator('.missing').innerText(),
    await tab.locator('article code').innerText(),
  ]).toEqual(['nowhere', '[[code]]']);
  await tab.getByRole('link', { name: 'its limits' }).click();
  await shows('Two gigabytes.');
  expect(await tab.evaluate('window.ran')).toBeUndefined();
});

test('an edit shows findings, and both versions on a conflict', async () => {
  const { vault, library, tab, shows, go, key } = await visit('writer');
  await go('edit?path=wiki/concepts/cache.md');
  await tab.getByLabel('Your text').fill('# Cache\n\nMine, with [[gone]].\n');
  await tab.getByLabel('Tags').fill('type/concept, noslash');
  await tab.getByRole('button', { name: 'Save' }).click();
  await shows('HR-009');
  await tab.getByLabel('Tags').fill('type/concept');
  await tab.context().clearCookies();
  await tab.getByRole('button', { name: 'Save' }).click();
  await tab.getByLabel('Your key').fill(key);
  await tab.getByRole('button', { name: 'Sign in' }).click();
  await shows('You are signed in');
  await library.edit({ ref: 'cache', append: 'Theirs.' });
  await tab.getByRole('button', { name: 'Save' }).click();
  expect(await tab.getByLabel('The version on the server').inputValue()).toContain('Theirs.');
  expect(await tab.getByLabel('Your text').inputValue()).toContain('Mine');
  await tab.getByRole('button', { name: 'Save' }).click();
  await shows('broken-link');
  expect(vault.git('log', '-1', '-p')).toMatch(/Actor: visitor[^]*\+Mine/);
  await tab.getByRole('link', { name: 'History' }).click();
  await shows('-Theirs.');
});

test('the board follows changes, a draft is approved, and the graph, health and audit show', async () => {
  const { vault, library, tab, shows, go } = await visit();
  await go('tasks');
  await tab.getByLabel('Status of Mend the cache').selectOption('review');
  await tab.getByRole('button', { name: 'Move' }).click();
  await shows('Mend the cache', '.board section:nth-child(4)');
  await library.taskAdd({ title: 'Added elsewhere' });
  await shows('Added elsewhere');
  await go('drafts');
  const press = (name) => tab.getByRole('button', { name }).click();
  await press('Review Cache');
  await shows('+Two gigabytes.');
  await library.edit({ ref: 'cache', append: 'Unseen.' });
  await press('Approve Cache');
  await shows('has changed since');
  await press('Review Cache');
  await shows('+Unseen.');
  await press('Approve Cache');
  await expect
    .poll(() => vault.read('wiki/concepts/cache.md'), SOON)
    .toContain('reviewed_by: visitor');
  await go('graph?path=wiki/concepts/cache.md');
  await tab.getByRole('link', { name: 'Queue <i>' }).locator('circle').click();
  await shows('Queue <i>', 'main h1');
  await go('health');
  await shows('broken-link');
  await go('audit?actor=visitor&kind=write');
  await shows('task move');
});

test("the board shows a run's progress", async () => {
  const { vault, shows, go } = await visit();
  await go('tasks');
  const agent =
    'until [ -e .git/go ]; do sleep 0.1; done; vault-tools task move "$VAULT_TASK_ID" done --evidence Yes';
  const running = vault.start(['run', '--command', agent, '--timeout', '60s']);
  await shows('0 of 1');
  vault.write('.git/go', '');
  await running;
  await shows('completed');
  await shows('1 of 1');
});

test('on a phone in the dark, no view is wider than the screen, and a reader is offered no edit', async () => {
  const { tab, go } = await visit('reader', {
    viewport: { width: 360, height: 700 },
    colorScheme: 'dark',
  });
  for (const view of [
    'search',
    'tasks',
    'drafts',
    'health',
    'graph',
    'history',
    'page?path=wiki/concepts/queue-i.md',
  ]) {
    await go(view);
    await tab.reload();
    await tab.locator('main:not([aria-busy]) h1').waitFor({ state: 'attached' });
    expect(await tab.evaluate('document.documentElement.scrollWidth'), view).toBe(360);
    expect(
      await tab.locator('.problem, a:text-is("Edit"), a:text-is("Audit"), .primary').count(),
      view,
    ).toBe(0);
  }
  const ground = () => tab.evaluate('getComputedStyle(document.documentElement).backgroundColor');
  expect(await ground()).toBe('rgb(22, 24, 29)');
  await tab.getByRole('button', { name: 'Switch between' }).click();
  expect(await ground()).toBe('rgb(255, 255, 255)');
});
