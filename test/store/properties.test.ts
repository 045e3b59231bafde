// Seeded properties of edits and moves.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { decode, encode } from '../../src/markdown/encoding.js';
import { Draft } from '../../src/store/draft.js';
import { movePage } from '../../src/store/pages/relink.js';
import { planEdit } from '../../src/wiki/pages/edit.js';
import { day, SEED } from '../support/vault.js';
import { viewOf } from '../support/view.js';

const PATH = 'memory/a.md';
const draftOn = (view) => new Draft(view, day(), view, false);

const VALUES = [
  ' plain',
  ' "quoted"   # why',
  " 'single'",
  '',
  ' # nothing',
  ' [a,  b]',
  '\n  - a\n  - b',
  '\n- a',
  ' |\n  one\n  two',
  ' 2026-03-01',
  ' {x:  1}',
  '\n  x: 1',
];
const saved = fc.record({
  values: fc.array(fc.constantFrom(...VALUES), { minLength: 1, maxLength: 5 }),
  pick: fc.nat(),
  lineEnd: fc.constantFrom('\n', '\r\n'),
  encoding: fc.constantFrom('utf-8', 'utf-16le'),
  byteOrderMark: fc.boolean(),
});

async function edited({ values, lineEnd, encoding, byteOrderMark }, request) {
  const blocks = values.map((value, at) => `key${at}:${value}\n`);
  const text = `---\n# top\n${blocks.join('# between\n')}---\n\n# Title\n\n## A\n\nOne é.\n\n## B\n\nTwo.`;
  const bytesOf = (plain) =>
    encode({ text: plain.replaceAll('\n', lineEnd), encoding, byteOrderMark });
  const view = await viewOf({ [PATH]: bytesOf(text) });
  const draft = draftOn(view);
  await (
    await planEdit({ view, origin: { root: '/', cwd: '/' } }, { ref: PATH, ...request })
  ).apply(draft);
  const after = await draft.read(PATH);
  expect(after).toEqual(bytesOf(decode(after).text.replaceAll(lineEnd, '\n')));
  return { blocks, text, result: await draft.text(PATH) };
}

test("setting or unsetting a property changes that key's bytes alone", async () => {
  const value = fc.oneof(
    fc.string({ unit: 'grapheme', maxLength: 8 }),
    fc.integer(),
    fc.array(fc.constantFrom('a', '[[b]]', 'c: d'), { maxLength: 2 }),
    fc.constant(undefined),
  );
  await fc.assert(
    fc.asyncProperty(saved, value, async (file, next) => {
      const at = file.pick % file.values.length;
      const { blocks, text, result } = await edited(
        file,
        next === undefined ? { unset: [`key${at}`] } : { set: { [`key${at}`]: next } },
      );
      const [before, after] = text.split(blocks[at]);
      expect([result.startsWith(before), result.endsWith(after)]).toEqual([true, true]);
      const data = (page) => parse(page.split('---\n')[1]);
      expect(data(result) ?? {}).toEqual({ ...data(text), [`key${at}`]: next });
    }),
    SEED,
  );
});

test('a text edit changes its own bytes alone', async () => {
  const words = fc
    .array(fc.constantFrom('word', '$&', "$'", '日本', '\\1', '[[x]]'), {
      minLength: 1,
      maxLength: 3,
    })
    .map((parts) => parts.join(' '));
  const edits = [
    (text) => [{ find: ['One é.'], replace: [text] }, 'One é.', text],
    (text) => [{ section: 'A', body: text }, 'One é.', text],
    (text) => [{ section: 'A', append: text }, 'One é.', `One é.\n\n${text}`],
    (text) => [{ prepend: text }, '## A', `${text}\n\n## A`],
    (text) => [{ append: text }, 'Two.', `Two.\n\n${text}\n`],
  ];
  await fc.assert(
    fc.asyncProperty(saved, words, async (file, added) => {
      const [request, from, to] = edits[file.pick % edits.length](added);
      const { text, result } = await edited(file, request);
      expect(result).toBe(text.replace(from, () => to));
    }),
    SEED,
  );
});

const PLACES = ['', 'wiki/', 'wiki/x/', 'wiki/y/', 'memory/x/'].flatMap((folder) =>
  ['a', 'b', 'My é'].map((name) => `${folder}${name}.md`),
);
const TARGETS = [
  'a',
  'B',
  'my é',
  'x/a',
  'wiki/b',
  'wiki/x/a.md',
  './a',
  '../b.md',
  '../y/My é.md',
  '/a',
  'Nick',
  '',
];
const FORMS = [
  (target) => `[[${target}#H|text]]`,
  (target) => `![[${target}#^b]]`,
  (target) => `[t](${target.replaceAll(' ', '%20')}#H "tip")`,
  (target) => `[![i](p.png)](<${target}#H>)`,
  (target) => `| a |\n| - |\n| [[${target}#H\\|t]] |`,
  (target, at) => `[r${at}]\n\n[r${at}]: <${target}#H>`,
];
const links = fc.array(fc.tuple(fc.constantFrom(...FORMS), fc.constantFrom(...TARGETS)), {
  maxLength: 4,
});
const pageText = fc
  .tuple(fc.constantFrom(...TARGETS.slice(0, -1)), fc.boolean(), links)
  .map(([related, nick, own]) => {
    const body = own.map(([form, target], at) => form(target, at)).join('\n\n');
    return `---\nrelated: "[[${related}]] and [[${related}]]"\n${nick ? 'aliases: [Nick]\n' : ''}---\n${body}\n`;
  });

test("a move keeps every link's target, anchor and text", async () => {
  await fc.assert(
    fc.asyncProperty(
      fc.dictionary(fc.constantFrom(...PLACES), pageText, { minKeys: 2, maxKeys: 6 }),
      fc.nat(),
      fc.constantFrom(...PLACES, 'wiki/Nick.md'),
      async (files, pick, to) => {
        fc.pre(!(to in files));
        const from = Object.keys(files)[pick % Object.keys(files).length];
        const moved = (path) => (path === from ? to : path);
        const before = await viewOf(files);
        const draft = draftOn(before);
        await movePage(draft, from, to);
        for (const path of Object.keys(files)) {
          const [old, now] = [
            await before.links.from(path),
            await draft.view.links.from(moved(path)),
          ];
          expect(now).toHaveLength(old.length);
          old.forEach(({ status, path: target, link, candidates }, at) => {
            if (status === 'missing' || candidates?.length > 1) return;
            expect([now[at].path, now[at].link.fragment]).toEqual([moved(target), link.fragment]);
            if (status === 'resolved')
              expect([now[at].status, now[at].link.label]).toEqual([status, link.label]);
          });
        }
      },
    ),
    { ...SEED, numRuns: 400 },
  );
});
