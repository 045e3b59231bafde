// Building blocks for the rules' examples.

export const SAMPLE_DAY = '2026-03-15';
export const LAST_MONTH = '2026-02-01';
export const PAGE = 'wiki/concepts/cache.md';
export const OTHER = 'wiki/concepts/queue.md';

/** A valid page. Each field is YAML as typed, and null leaves its key out. */
export function samplePage(fields: Record<string, string | null> = {}, body = 'Text.'): string {
  const standard = { title: 'Cache', type: 'concept', created: LAST_MONTH, updated: SAMPLE_DAY };
  const all = { ...standard, status: 'active', tags: '[type/concept]', ...fields };
  const lines = Object.entries<string | null>(all).flatMap(([key, value]) =>
    value === null ? [] : `${key}: ${value}`,
  );
  return `---\n${lines.join('\n')}\n---\n\n${body}\n`;
}

/** The one sample page, as the files of an example. */
export function withPage(
  fields?: Record<string, string | null>,
  body?: string,
): Record<string, string> {
  return { [PAGE]: samplePage(fields, body) };
}

/** The sample page with this body, beside a second page that it may link to. */
export function withLinks(body: string, fields?: Record<string, string>): Record<string, string> {
  const other = samplePage(
    { title: 'Job Queue', aliases: '[Backlog]' },
    '## Plan: Phase Two\n\n### Risks\n\nText. ^note',
  );
  return { [PAGE]: samplePage(fields, body), [OTHER]: other };
}

export function linesOf(count: number): string {
  return 'line\n'.repeat(count);
}
