// The syntax of one link: reading it, and writing it again with another target.
import type { Frontmatter, Link } from './facts.js';
import { fold, lettersAndDigits } from './words.js';

type Address = Pick<Link, 'target' | 'fragment' | 'label'>;

/** No line end and no further `[[` inside; a label may hold one pair of single brackets. */
export const WIKILINK = /!?\[\[((?:[^[\]\n]|\[[^[\]\n]*\])+)\]\]/g;

/** Reads what stands between `[[` and `]]`. Undefined for a URL or an empty link. */
export function wikiAddress(inside: string): Address | undefined {
  const pipe = /\\?\|/.exec(inside);
  const address = inside.slice(0, pipe?.index).trim();
  const label = pipe ? inside.slice(pipe.index + pipe[0].length).trim() : '';
  if (address === '' || /^[a-z][a-z0-9+.-]*:\/\//i.test(address)) return undefined;
  return { ...splitFragment(address, (part) => part.trim()), ...(label && { label }) };
}

/** Reads a Markdown link's destination. Undefined for a URL. */
export function markdownAddress(url: string): Address | undefined {
  if (/^([a-z][a-z0-9+.-]*:|\/\/|www\.|#?$)/i.test(url)) return undefined;
  return splitFragment(url.replace(/^([^?#]*\.\w+)\?\w+=[^#]*/, '$1'), percentDecode);
}

export function propertyLinks({ properties }: Frontmatter): Link[] {
  return properties.flatMap(({ name, scalars }) =>
    scalars.flatMap(({ text, ...span }): Link[] => {
      const markdown = /^\[([^[\]]*)\]\(([^\s()]+)\)$/.exec(text);
      const whole = markdown && markdownAddress(markdown[2] ?? '');
      if (whole) return [{ ...span, style: 'markdown', ...whole, property: name }];
      const addresses = [...text.matchAll(WIKILINK)].flatMap(
        ([, inside = '']) => wikiAddress(inside) ?? [],
      );
      const seen = new Map<string, number>();
      return addresses.map((address) => {
        const repeat = seen.get(address.target) ?? 0;
        seen.set(address.target, repeat + 1);
        return {
          ...span,
          style: 'wiki',
          ...address,
          property: name,
          ...(repeat > 0 && { repeat }),
        };
      });
    }),
  );
}

/** Headings match without letter case, spacing or punctuation. */
export function anchorKey(text: string): string {
  const folded = fold(text);
  return lettersAndDigits(folded) || folded.trim();
}

/** A link as its reader would name it. */
export function describeLink({ style, target, fragment }: Link): string {
  const address = fragment === undefined ? target : `${target}#${fragment}`;
  return style === 'wiki' ? `[[${address}]]` : `(${address})`;
}

function splitFragment(address: string, clean: (part: string) => string): Address {
  const hash = address.indexOf('#');
  if (hash < 0) return { target: clean(address) };
  return { target: clean(address.slice(0, hash)), fragment: clean(address.slice(hash + 1)) };
}

function percentDecode(text: string): string {
  return text.replace(/(%[0-9a-f]{2})+/gi, (run) => {
    try {
      return decodeURIComponent(run);
    } catch {
      return run;
    }
  });
}
