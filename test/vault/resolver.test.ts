import { expect, test } from 'vitest';
import { Resolver } from '../../src/vault/resolver.js';
import { viewOf } from '../support/view.js';

const resolver = new Resolver([
  ...[
    'Top.md',
    'a/Top.md',
    'a/Note.md',
    'b/c/Note.md',
    'a/ASP.NET Core.md',
    'a/Cafe\u0301.md',
    'a/page-cache.md',
  ],
  ...[
    'a/Twin.md',
    'b/Twin.md',
    'raw/x.md',
    'wiki/sources/x.md',
    'raw/a.png',
    '.vault/rules/tags.md',
  ],
]);

test.each([
  ['Top', 'a/Note.md', 'resolved', 'Top.md'],
  ['Note', 'b/c/Other.md', 'resolved', 'b/c/Note.md'],
  ['note', 'Top.md', 'resolved', 'a/Note.md'],
  ['c/Note.md', 'Top.md', 'resolved', 'b/c/Note.md'],
  ['./Top.md', 'a/Note.md', 'resolved', 'a/Top.md'],
  ['../../a/Note', 'b/c/Note.md', 'resolved', 'a/Note.md'],
  ['/a/Note', 'b/c/Note.md', 'resolved', 'a/Note.md'],
  ['ASP.NET Core', 'Top.md', 'resolved', 'a/ASP.NET Core.md'],
  ['CAF\u00c9', 'Top.md', 'resolved', 'a/Cafe\u0301.md'],
  ['a.png', 'Top.md', 'resolved', 'raw/a.png'],
  ['', 'Top.md', 'resolved', 'Top.md'],
  ['Twin', 'Top.md', 'ambiguous', 'a/Twin.md'],
  ['x', 'Top.md', 'ambiguous', 'raw/x.md'],
  ['cache', 'Top.md', 'missing', undefined],
  ['tags', 'Top.md', 'missing', undefined],
  ['../../Top', 'a/Note.md', 'missing', undefined],
])('[[%s]] in %s is %s: %s', (target, from, status, path) => {
  const found = resolver.resolve(target, from);
  expect([found.status, found.path]).toEqual([status, path]);
});

test('a link to an alias counts in the graph', async () => {
  const view = await viewOf({
    'wiki/a.md': '---\naliases: TCP/IP\n---\n',
    'wiki/b.md': '[[tcp/ip]]\n',
  });
  expect(await view.links.cited()).toEqual(new Set(['wiki/a.md']));
  expect(await view.links.mentioning(['TCP/IP'])).toEqual(['wiki/b.md']);
});
