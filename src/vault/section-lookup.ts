import { VaultError } from '../errors.js';
import { anchorKey } from '../markdown/links.js';
import { sectionsNamed, type Section } from '../markdown/sections.js';
import { didYouMean } from './nearest.js';

/** The one section that `H` or `H1#H2` names. With none or several, the error lists candidates. */
export function oneSection(sections: readonly Section[], name: string, path: string): Section {
  const [, bare = name, line] = /^(?:#+\s*)?(.*?)(?:@(\d+))?$/.exec(name) ?? [];
  const alike = sectionsNamed(sections, bare).filter(
    ({ heading }) => line === undefined || heading.line === Number(line),
  );
  const literal = alike.filter(({ heading }) => heading.text === bare);
  const exact = literal.length === 1 ? literal : alike;
  const unnumbered = ({ heading }: Section): boolean =>
    anchorKey(heading.text.replace(/^[\d.]+\s+/, '')) === anchorKey(name);
  const found = exact.length > 0 ? exact : sections.filter(unnumbered);
  if (found[0] && found.length === 1) return found[0];
  const describe = ({ trail, heading }: Section): string =>
    `"${trail.map(({ text }) => text).join('#')}" (line ${heading.line})`;
  if (found.length > 1) {
    const candidates = found.map(describe);
    const message = `${path} has ${found.length} sections "${name}": ${candidates.slice(0, 20).join(', ')}. Name the heading above it too, or add its line, as in "${bare}@${found[0]?.heading.line ?? 1}".`;
    throw new VaultError('ambiguous', message, { candidates });
  }
  const candidates = sections.map(({ heading }) => heading.text);
  const listed =
    candidates.length > 0
      ? ` It has: ${candidates.slice(0, 20).join('; ')}${candidates.length > 20 ? '; and more, which `read --outline` lists' : ''}.`
      : ' It has no headings.';
  throw new VaultError(
    'not_found',
    `${path} has no section "${name}".${didYouMean(name, candidates)}${listed}`,
    { candidates },
  );
}
