import { readDate } from '../markdown/dates.js';
import type { Property } from '../markdown/facts.js';
import { replace } from '../markdown/splice.js';
import { spelling } from '../markdown/words.js';
import { inWiki } from '../vault/layout.js';
import { didYouMean } from '../vault/nearest.js';
import { typeCheck } from '../vault/page-types.js';
import type { Page } from '../vault/page.js';
import type { Schema, Violation } from '../vault/schema.js';
import type { View } from '../vault/view.js';
import { rewriteScalar } from './property-fixes.js';
import type { Report } from './rule.js';

/** How a page's properties fall short of its type's schema. */
export async function schemaReports({ policy }: View, page: Page, day: string): Promise<Report[]> {
  const { schema, names, validate } = typeCheck(policy, page.type, inWiki(page.path));
  const reports: Report[] = [];
  const data = new Map<string, unknown>();
  for (const { name, value } of page.frontmatter.properties) data.set(name, value);
  for (const name of names) {
    const property = page.property(name);
    if (!property) continue;
    const value = meantValue(property, schema.properties?.[name] ?? {});
    if (value === undefined || property.name !== name) data.delete(property.name);
    if (value !== undefined) data.set(name, value);
    const [at] = property.scalars;
    if (value === '{{title}}' || value === '{{date}}') {
      const message = `\`${property.name}\` is still the template's ${value}. Fill it in.`;
      const fix = value === '{{date}}' ? rewriteScalar(at, day) : undefined;
      reports.push({ at, subject: `${name} placeholder`, message, fix });
      if (fix) data.set(name, day);
    }
    const local = policy.config.fields[name] ?? name;
    if (property.name === name || property.name === local) continue;
    const right = property.name.toLowerCase() === name ? name : local;
    const message = `A property's name must be exact. Write \`${property.name}\` as \`${right}\`.`;
    reports.push({
      at: property.key,
      subject: `${name} name`,
      message,
      fix: [replace(property.key, right)],
    });
  }
  for (const violation of await validate(Object.fromEntries(data))) {
    reports.push(reportOf(page, violation, schema, policy.config.fields));
  }
  return reports;
}

/** `title: 1984` is text, one tag is a list of one, and an empty value is no value. */
function meantValue({ value, scalars }: Property, { type, items: item }: Schema): unknown {
  if (value === null || (typeof value === 'string' && value.trim() === '')) return undefined;
  if (type === 'string' && typeof value === 'string' && scalars.length === 1)
    return scalars[0]?.text.trim();
  const items: unknown[] = Array.isArray(value) ? value.filter((one) => one !== null) : [value];
  if (items.length !== scalars.length) return value;
  const texts = scalars.map(({ text }) => text.trim());
  if (type === 'string' && !Array.isArray(value)) return texts[0];
  if (type !== 'array') return value;
  return item?.type === 'string' ? texts : items;
}

function reportOf(
  page: Page,
  violation: Violation,
  schema: Schema,
  fields: Record<string, string>,
): Report {
  const { path, keyword, complaint } = violation;
  const [name = '', index = '0'] = path;
  const property = page.property(name);
  const subject = `${name} ${keyword}`;
  if (keyword === 'required' && path.length === 1) {
    const unknown = page.frontmatter.properties.filter(
      (one) => !(one.name in (schema.properties ?? {})),
    );
    const local = fields[name] ?? name;
    const typo = unknown.find((one) => didYouMean(one.name, [local]) !== '');
    const advice =
      typo && !property
        ? `Rename \`${typo.name}\`, if that is it.`
        : howToFill(schema.properties?.[name]);
    const message = `The property \`${local}\` is ${property ? 'empty' : 'missing'}. ${advice}`;
    return { at: (property ?? typo)?.key, subject, message };
  }
  const scalar = property?.scalars[Number(index)];
  const meant = scalar && oneRightValue(scalar.text, violation);
  return {
    at: scalar ?? property?.key,
    subject,
    message: `${property ? `\`${property.name}\`` : 'The frontmatter'} ${complaint}`,
    fix: meant === undefined ? undefined : rewriteScalar(scalar, meant),
  };
}

function howToFill(schema: Schema | undefined): string {
  if (schema?.enum) return `Set it to one of: ${schema.enum.join(', ')}.`;
  return schema?.format === 'date'
    ? 'Set it to a day, as YYYY-MM-DD.'
    : 'Add it to the frontmatter.';
}

function oneRightValue(text: string, { keyword, schema }: Violation): string | undefined {
  if (keyword === 'enum')
    return schema.enum?.map(String).find((value) => spelling(value) === spelling(text));
  const date = keyword === 'format' ? readDate(text) : undefined;
  return date?.kind === 'misspelt' ? date.day : undefined;
}
