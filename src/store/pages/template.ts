import type { Properties } from '../../markdown/compose.js';
import { literal } from '../../markdown/escape.js';
import type { Frontmatter } from '../../markdown/facts.js';
import { frontmatterOf } from '../../markdown/page.js';
import { bodyIn } from '../../vault/page.js';
import { isRegular } from '../../vault/snapshot.js';
import type { View } from '../../vault/view.js';

const UNFILLED = /\{\{[^{}\n]*\}\}/;

export interface Blank {
  properties: Properties;
  body: string;
}

/** A type's template, with its title and dates filled in. Lines with other placeholders are left out. */
export async function templateFor(
  view: View,
  type: string,
  title: string,
  day: string,
): Promise<Blank> {
  const path = [`templates/${type}.md`, `templates/template-${type}.md`].find((one) =>
    isRegular(view.files.get(one)),
  );
  const text = path === undefined ? '' : await view.exactText(path);
  const { properties, body } = await splitPage(text.replace(/\{\{\s*date[^{}\n]*\}\}/gi, day));
  const lines = body.replace(/^# .*\{\{.*$/m, '# {{title}}').split('\n');
  const TITLE = /\{\{\s*title\s*\}\}/gi;
  const kept = lines.filter((line) => !UNFILLED.test(line.replace(TITLE, '')));
  const filled = Object.entries(properties).flatMap(
    ([name, value]): [string, Properties[string]][] => {
      if (typeof value === 'object') return [[name, value.filter((item) => !UNFILLED.test(item))]];
      return value === '' || UNFILLED.test(String(value)) ? [] : [[name, value]];
    },
  );
  return {
    properties: Object.fromEntries(filled),
    body: kept.join('\n').replace(TITLE, () => literal(title)),
  };
}

/** Text that may begin with frontmatter, as its flat properties and its body. */
export async function splitPage(text: string): Promise<Blank & { frontmatter: Frontmatter }> {
  const frontmatter = await frontmatterOf(text);
  const entries = frontmatter.properties.flatMap(({ name, value, scalars }) => {
    if (Array.isArray(value)) return [[name, scalars.map((scalar) => scalar.text)]];
    return scalars[0] ? [[name, String(value) === scalars[0].text ? value : scalars[0].text]] : [];
  });
  const body = bodyIn(text, frontmatter);
  return { frontmatter, properties: Object.fromEntries(entries) as Properties, body };
}
