import { expect, test } from 'vitest';
import { htmlOf } from '../../src/web/html.js';

const CODE = 'echo $a $b$ %% c %% <!-- d -->';
const SHOWN = CODE.replace('<', '&lt;').replace('>', '&gt;');

test.each([
  ['a fence', `~~~\n${CODE}\n~~~`],
  ['a longer fence', `\`\`\`\`\n\`\`\`\n${CODE}\n\`\`\`\``],
  ['an unclosed fence', `\`\`\`sh\n${CODE}`],
  ['an unclosed fence in a quote', `> \`\`\`\n> ${CODE}\n\nAfter.`],
  ['a fence in a list', `- \`\`\`\n  ${CODE}\n  \`\`\``],
  ['indented code', `Code:\r\n\r\n    ${CODE}`],
  ['a span', `Run \`${CODE}\`.`],
  ['a span of two backticks', `Run \`\`${CODE} \` x\`\`.`],
])('code is shown as written in %s', (_, markdown) => {
  expect(htmlOf(markdown)).toContain(SHOWN);
});

test('marks in two blocks of code make no comment of the text between them', () => {
  expect(htmlOf('    100%%\n\nImportant.\n\n    50%%\n')).toMatch(/100%%[^]*Important[^]*50%%/);
});

test('a comment hides the code in it, and a formula is shown as its source', () => {
  expect(htmlOf('%%\n~~~\nhidden\n~~~\n%%$x_1$ costs $5 or $10')).toBe(
    '<p><code>x_1</code> costs $5 or $10</p>\n',
  );
});
