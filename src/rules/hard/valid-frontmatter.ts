import { inMemory, inWiki, inWikiOrMemory } from '../../vault/layout.js';
import { REQUIRED_IN_WIKI } from '../../vault/page-types.js';
import { defineRule, type Example } from '../rule.js';
import { PAGE, samplePage, withPage } from '../sample.js';
import { schemaReports } from '../schema-reports.js';
import { isTyped } from '../scope.js';

function mended(
  name: string,
  wrong: Record<string, string | null>,
  right: Record<string, string>,
): Example {
  return { name, files: withPage(wrong), fixed: withPage(right) };
}

export const validFrontmatter = defineRule({
  id: 'HR-002',
  severity: 'error',
  plainFolder: true,
  seesUnreadable: true,
  summary: 'Every page in `wiki/` has valid frontmatter.',
  why: `The index, search and the other rules read a page's properties. A wiki page needs ${REQUIRED_IN_WIKI.map((name) => `\`${name}\``).join(', ')}. In \`memory/\`, a page of a known type is held to that type's schema. Elsewhere only the YAML is checked.`,
  async checkPage({ page, vault, day, report }) {
    const { path, frontmatter, facts } = page;
    const { managed } = vault.policy;
    if (facts.unreadable !== undefined) {
      const leftToHr010 = managed && inWikiOrMemory(path) && (await vault.fileFacts(path)).binary;
      if (!leftToHr010)
        report({ subject: 'unreadable', message: `This page cannot be read. ${facts.unreadable}` });
      return;
    }
    const typed = isTyped(vault, page);
    if (managed && inMemory(path) && !typed) return;
    for (const { kind, message, fix, ...at } of frontmatter.problems) {
      if (kind === 'unquoted' && !managed) continue;
      report({ at, subject: kind, message, fix: fix && [fix], mild: kind !== 'syntax' && !typed });
    }
    if (!typed || !frontmatter.understood) return;
    if (!frontmatter.present && inWiki(path)) {
      const message = `The page has no frontmatter. Start it with ${REQUIRED_IN_WIKI.join(', ')} between lines of \`---\`, as in templates/. \`vault-tools new\` makes a page that has them.`;
      report({ subject: 'absent', message });
    } else for (const found of await schemaReports(vault, page, day)) report(found);
  },
  examples: {
    valid: [
      {
        name: 'a number as the title, and one tag without a list',
        files: withPage({ title: '1984', tags: 'type/concept' }),
      },
      { name: 'a date with a time', files: withPage({ updated: '2026-03-01T09:30' }) },
      {
        name: 'a comment and an unknown key',
        files: withPage({ status: 'active # checked', mood: '[1, 2]' }),
      },
      {
        name: 'a free-form file in memory/',
        files: { 'memory/notes/scratch.md': 'No frontmatter.\n' },
      },
    ],
    invalid: [
      { name: 'no frontmatter', files: { [PAGE]: '# Cache\n' } },
      { name: 'a missing property', files: withPage({ created: null }) },
      { name: 'an unknown status', files: withPage({ status: 'finished' }) },
      { name: 'a day that does not exist', files: withPage({ created: '2026-02-30' }) },
      { name: 'a date that can be read two ways', files: withPage({ created: '01/03/2026' }) },
      { name: "a template's title", files: withPage({ title: '"{{title}}"' }) },
      mended("a template's date", { updated: '"{{date}}"' }, {}),
      mended('a date in words', { created: 'March 1, 2026' }, { created: '2026-03-01' }),
      mended(
        'a colon in an unquoted title',
        { title: 'Plan: phase two' },
        { title: '"Plan: phase two"' },
      ),
      mended('a # in an unquoted title', { title: 'Bug #12' }, { title: '"Bug #12"' }),
      mended('an unquoted link', { related: '[[queue]]' }, { related: '"[[queue]]"' }),
      {
        name: 'capitals in a name and its value',
        files: { [PAGE]: samplePage().replace('status: active', 'Status: Active') },
        fixed: withPage(),
      },
      { name: 'two blocks', files: { [PAGE]: samplePage({}, samplePage()) } },
      { name: 'frontmatter in JavaScript', files: { [PAGE]: '---js\n{ title: "Cache" }\n---\n' } },
      {
        name: 'a typed page in memory/',
        files: { 'memory/notes/a.md': samplePage({ status: 'finished' }) },
      },
    ],
  },
});
