// A source file as the search engine and the links see it.
import { remembered } from '../../collections.js';
import { unreadablePage } from '../../markdown/facts.js';
import { splitLines } from '../../markdown/position.js';
import { digest } from '../../vault/cache.js';
import { fromText, type Derivation } from '../../vault/derived.js';
import { isMedia } from '../../vault/layout.js';
import { Page } from '../../vault/page.js';
import { isRegular } from '../../vault/snapshot.js';
import type { View } from '../../vault/view.js';
import type { Passage, SearchDocument } from '../passages.js';
import { hasGrammars } from './grammars.js';
import { grammarOf, type Grammar } from './languages.js';
import type { Outline } from './symbols.js';

const MOST_CHARACTERS = 1_000_000;
const LOOSE_LINES = 40;

export interface CodeFile extends Outline {
  /** Of its whole text, whatever its line ends. */
  version: string;
  /** Why it has no text to show. */
  unreadable?: string;
}

const derivations = new Map<Grammar | undefined, Derivation<CodeFile>>();

function derivationFor(grammar: Grammar | undefined): Derivation<CodeFile> {
  const unreadable = (reason: string): CodeFile => ({
    symbols: [],
    parsed: false,
    version: '',
    unreadable: reason.replace(/\. .*/, '.'),
  });
  const from = async (text: string): Promise<CodeFile> => {
    const version = digest(text.trimEnd()).slice(0, 12);
    if (text.length > MOST_CHARACTERS) return { ...unreadable('It is larger than 1 MB.'), version };
    // Minified code has no symbols worth naming.
    const parses = grammar && text.length < 500 * (text.split('\n').length + 10);
    return {
      version,
      ...(parses
        ? await (await import('./symbols.js')).outlineOf(text, grammar)
        : { symbols: [], parsed: false }),
    };
  };
  return fromText({ name: `code-${grammar ?? 'text'}`, fanOut: 2 }, from, unreadable);
}

export function isCode({ policy, files }: View, path: string, entry = files.get(path)): boolean {
  return isRegular(entry) && !isMedia(path) && !policy.ignores(path);
}

export function codeFile(view: View, path: string): Promise<CodeFile> {
  const grammar = hasGrammars() ? grammarOf(path) : undefined;
  return view.derive(
    path,
    remembered(derivations, grammar, () => derivationFor(grammar)),
  );
}

/** Each line belongs to the innermost symbol around it. What belongs to none is cut into stretches. */
function passagesIn(lines: readonly string[], { symbols }: Outline): Passage[] {
  const owners = new Array<Passage | undefined>(lines.length);
  const passages = symbols.map(({ name, line, endLine }): Passage => ({
    line,
    end: endLine + 1,
    trail: [name],
    body: '',
  }));
  for (const passage of passages) owners.fill(passage, passage.line - 1, passage.end - 1);
  let loose: Passage | undefined;
  lines.forEach((text, at) => {
    let owner = owners[at];
    if (owner || (loose && at + 1 - loose.line >= LOOSE_LINES)) loose = undefined;
    if (!owner && !loose && text.trim() === '') return;
    if (!owner && !loose) passages.push((loose = { line: at + 1, end: 0, trail: [], body: '' }));
    owner ??= Object.assign(loose as Passage, { end: at + 2 });
    owner.body += `${text.slice(0, 2000)}\n`;
  });
  return passages.length > 0 ? passages : [{ line: 1, end: 1, trail: [], body: '' }];
}

export async function codeDocument(view: View, path: string): Promise<SearchDocument> {
  const file = await codeFile(view, path);
  const text = file.unreadable ? '' : await view.text(path).catch(() => '');
  const page = new Page(path, { ...unreadablePage(''), unreadable: file.unreadable }, {});
  return {
    page: Object.defineProperty(page, 'title', { value: path.replace(/\.\w+$/, '') }),
    text,
    passages: passagesIn(splitLines(text), file),
  };
}
