import fc from 'fast-check';
import remarkParse from 'remark-parse';
import { unified } from 'unified';
import { describe, expect, it } from 'vitest';
import { readHtml } from '../../../src/markdown/convert/html/html.js';
import { MOST_ELEMENTS } from '../../../src/markdown/convert/html/tree.js';

const markdownOf = (html: string): string => readHtml(html).markdown.trimEnd();

describe('structure', () => {
  it.each([
    ['<h2>A<br>b <a href="#a">¶</a></h2><p>c\n d<p>e', '## A b\n\nc d\n\ne'],
    ['<a href="/x">Link</a> and <img alt="a cat" src="c.png">', 'Link and a cat'],
    ['Tom &amp; Zo&euml;&nbsp;&#x1F600; hy&shy;phen', 'Tom & Zoë 😀 hyphen'],
    ['a<br>b<br><br>c', 'a\nb\n\nc'],
    ['Run <code>a*`b`</code>, then<code> c </code>d', 'Run `` a*`b` ``, then `c` d'],
    ['<ul><li><b>a<li>b<ol start=1><li>c</ol></ul>', '- a\n- b\n  1. c'],
    ['<ol start="9"><li>a<li><p>b<p>c</ol>', '9. a\n10. b\n\n    c'],
    ['<blockquote><p>a<p>b</blockquote>', '> a\n>\n> b'],
    ['<pre><code class="language-md">\n```\n  &lt;x></code></pre>', '````md\n```\n  <x>\n````'],
    [
      '<table><caption>T</caption><tr><th>a<th>b<tr><td rowspan=2>c|d<td>e<tr><td>f</table>',
      'T\n\n| a | b |\n| --- | --- |\n| c\\|d | e |\n|  | f |',
    ],
    ['<table><tr><td>a<td><h1>b</h1><tr><td>c<td>d</table>', 'a\n\n# b\n\nc\n\nd'],
    ['snake_case [12] 2 * 3 C:\\temp', 'snake_case [12] 2 * 3 C:\\temp'],
    ['<b>[</b>[Page]]', '\\[\\[Page]]'],
  ])('%j becomes %j', (html, markdown) => expect(markdownOf(html)).toBe(markdown));

  it('takes the title of the page, not of a drawing', () => {
    const html = '<svg><title>Logo</title></svg><title>A &amp; B</title><p>c';
    expect(readHtml(html)).toMatchObject({ title: 'A & B', markdown: 'c\n' });
  });

  it('keeps text that looks like Markdown as text', () => {
    const pieces = [...'*_`[]()<>#-+=|:!~\\& a', '1.', '&amp;', '[a]', '---', '```', 'a@b.c'];
    const line = fc
      .array(fc.constantFrom(...pieces), { maxLength: 8 })
      .map((parts) => parts.join('').replace(/ +/g, ' ').trim())
      .filter(Boolean);
    fc.assert(
      fc.property(fc.array(line, { minLength: 1, maxLength: 3 }), (lines) => {
        const html = lines.map((text) => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;'));
        const tree = unified()
          .use(remarkParse)
          .parse(markdownOf(html.join('<br>')));
        expect(tree.children).toMatchObject([
          { type: 'paragraph', children: [{ type: 'text', value: lines.join('\n') }] },
        ]);
      }),
      { seed: 1, numRuns: 500 },
    );
  });

  it('refuses a page with too many elements to hold', () => {
    expect(() => readHtml('<br>'.repeat(MOST_ELEMENTS + 1))).toThrow('more than 500,000 elements');
  });

  it.each(['div', 'b', 'blockquote', 'ul><li', 'table><tr><td'])(
    'keeps the text, in order, under 20,000 levels of <%s>',
    (tag) => {
      const html = `one ${`<${tag}>`.repeat(20_000)}two <i>three</i> four${'</x>'.repeat(20_000)}`;
      expect(markdownOf(html).match(/\w+/g)).toEqual(['one', 'two', 'three', 'four']);
    },
  );
});

describe('the main content', () => {
  const STORY = 'The story that the reader came for.';

  it.each([
    `<head><style>p{}</style></head><script>"<p>x"</script><nav>Home</nav><p>${STORY}<footer>©</footer>`,
    `<div>Offer</div><main><p>${STORY}</p></main>`,
    `<article>${STORY}</article><div>Offer</div>`,
    `<div id="cookie-banner">We use cookies, and tell you so at far greater length.</div>${STORY}`,
    `<div class="cookies">We use them. <button>Accept</button></div>${STORY}`,
    `<ul class="top-menu"><li><a href="/">Home</a></ul>${STORY}<p hidden>Old`,
    `<main></main><form>${STORY}</form>`,
    `<div class="has-sidebar">${STORY}</div>`,
    `<body class="cookie-notice-shown"><section id="cookie-notice">${STORY}</section>`,
    `<nav><a href="/">Home</a><main>${STORY}</main>`,
    `<footer>${STORY}</footer>`,
  ])('is found in %s', (html) => expect(markdownOf(html)).toBe(STORY));

  it('is not given up for a teaser', () => {
    expect(markdownOf(`<p>${STORY}</p><article>Teaser</article>`)).toContain(STORY);
  });

  it('includes a headline that stands outside it', () => {
    const html = `<title>News | Site</title><h1>News</h1><main>${STORY}</main>`;
    expect(markdownOf(html)).toBe(`# News\n\n${STORY}`);
  });
});
