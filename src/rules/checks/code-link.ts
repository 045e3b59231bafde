import { defineRule } from '../rule.js';
import { withPage } from '../sample.js';

const linking = (link: string, path = 'src/auth.ts'): Record<string, string> => ({
  ...withPage({ code_links: `["${link}"]` }),
  [path]: 'export const login = 1;\n',
});

export const codeLink = defineRule({
  id: 'code-link',
  severity: 'warning',
  fullLintOnly: true,
  summary: 'The code that a page links to is still there, and is as it was.',
  why: 'A note about code that has changed misleads. A repository that this machine does not have is passed over.',
  async checkPage({ page, code, report }) {
    const property = page.property('code_links');
    if (!property || !code || page.retired || page.status === 'done' || page.status === 'cancelled')
      return;
    const { codeLinkText, movedTo, readCodeLink, stateOfLink } =
      await import('../../search/code/links.js');
    for (const scalar of property.scalars) {
      const link = readCodeLink(scalar.text);
      const view = await code(link.repo);
      const state = view && (await stateOfLink(view, link));
      const target = codeLinkText({ ...link, version: undefined });
      const complain = (message: string): void =>
        report({ at: scalar, subject: `${state ?? ''} ${scalar.text}`, message });
      if (state === 'changed')
        complain(
          `${target} has changed since it was linked. Check that the page still holds, and pin it anew with \`vault-tools code link\`.`,
        );
      if (state !== 'gone' || !view) continue;
      const places = await movedTo(view, link);
      complain(
        `${target} is gone.${places.length > 0 ? ` It may now be ${places.join(' or ')}.` : ''} Mend the link with \`vault-tools code unlink\` and \`code link\`.`,
      );
    }
  },
  examples: {
    valid: [{ name: 'a file that is there', files: linking('src/auth.ts') }],
    invalid: [
      { name: 'a file that has changed', files: linking('src/auth.ts @ 000000000000') },
      { name: 'a file that has moved', files: linking('src/auth.ts', 'lib/auth.ts') },
    ],
  },
});
