// The one tokenizer, for pages and questions alike.
import { stemmer } from 'stemmer';
import { baseForm } from './irregular.js';
import { ASCII, UNSPACED } from '../markdown/words.js';

const STOP_WORDS = new Set(
  `a about above after again all also am an and any are as at be because been before being between
  both but by can could did do does doing dont during each for from further had has have having he
  her here hers him his how i if in into is it its itself just me more most must my no nor not of
  off on once only or other our ours out over own same shall she should so some such than that the
  their theirs them then there these they this those through to too under until up upon us very was
  we were what when where whether which while who whom whose why will with would you your yours`.split(
    /\s+/,
  ),
);

const RUN = `${UNSPACED}\\uac00-\\ud7af\\u0e00-\\u0eff`;
const LETTER = `(?:(?![${RUN}])[\\p{L}\\p{N}\\p{M}])`;
const TOKEN = `([${RUN}]+)|${LETTER}+(?:(?:['’.]|_+)${LETTER}+)*(?:\\+\\+|#(?!\\w))?`;
// The same for plain ASCII, which is many times quicker both to compile and to run.
const ASCII_TOKEN = /[a-z\d]+(?:(?:['.]|_+)[a-z\d]+)*(?:\+\+|#(?!\w))?/gi;
let anyToken: RegExp | undefined;
const LONGEST_WORD = 80;
/** V8 copies anything shorter. A longer slice keeps its whole page in memory. */
export const SHORTEST_SLICE = 13;

interface Token {
  term: string;
  /** As written, for showing to a reader. */
  word: string;
  offset: number;
  /** Too common to say anything, unless the question has nothing else. */
  stop: boolean;
}

type Form = Omit<Token, 'offset'>;

const known = new Map<string, Form[]>();

/** Calls `take` for each term in order. Several can share an offset. */
export function eachTerm(text: string, take: (form: Form, offset: number) => void): void {
  const pattern = patternFor(text);
  pattern.lastIndex = 0;
  for (let match = pattern.exec(text); match; match = pattern.exec(text)) {
    const { 0: word, 1: run, index } = match;
    if (run !== undefined) {
      // Without spaces to go by, every character and every pair is a term.
      const characters = run.normalize('NFKC');
      for (let at = 0; at < characters.length; at++) {
        const [one, pair] = [characters.charAt(at), characters.slice(at, at + 2)];
        take({ term: one, word: one, stop: characters.length > 1 }, index + at);
        if (pair.length === 2) take({ term: pair, word: pair, stop: false }, index + at);
      }
    } else for (const form of formsFor(word)) take(form, index);
  }
}

/** The pieces of a text that hold its terms. Each gives the same terms when it stands alone. */
export function piecesOf(text: string): string[] {
  return text.match(patternFor(text)) ?? [];
}

function patternFor(text: string): RegExp {
  return isPlain(text) ? ASCII_TOKEN : (anyToken ??= new RegExp(TOKEN, 'gu'));
}

function formsFor(word: string): Form[] {
  return word.length > LONGEST_WORD ? [] : (known.get(word) ?? learn(word));
}

function learn(written: string): Form[] {
  if (known.size > 300_000) known.clear();
  const word = written.length < SHORTEST_SLICE ? written : Buffer.from(written).toString();
  const forms = formsOf(word).map((form) => ({
    term: /^[a-z]+$/.test(form) ? stemmer(baseForm(form)) : form,
    word: form,
    stop: STOP_WORDS.has(form),
  }));
  known.set(word, forms);
  return forms;
}

export function tokensOf(text: string): Token[] {
  const tokens: Token[] = [];
  eachTerm(text, ({ term, word, stop }, offset) => tokens.push({ term, word, stop, offset }));
  return tokens;
}

/** In order, without stop words. */
export function tellingTerms(text: string): string[] {
  const terms: string[] = [];
  const take = ({ term, stop }: Form): unknown => stop || terms.push(term);
  if (!isPlain(text)) eachTerm(text, take);
  // Where no offsets are wanted, one call finds all the words.
  else for (const word of text.match(ASCII_TOKEN) ?? []) formsFor(word).forEach(take);
  return terms;
}

/** A text as its words alone, so that a phrase matches across punctuation, case and line ends. */
export function wordsOf(text: string): string {
  return tokensOf(text)
    .filter((token, at, all) => token.offset !== all[at - 1]?.offset)
    .map(({ word }) => word)
    .join(' ');
}

/** The distinct terms of a question. */
export function queryTerms(text: string): string[] {
  const tokens = tokensOf(text);
  const telling = tokens.filter(({ stop }) => !stop);
  return [...new Set((telling.length > 0 ? telling : tokens).map(({ term }) => term))];
}

/** The whole word, and the parts of `snake_case`, `camelCase` or `a.b`. Versions stay whole. */
function formsOf(written: string): string[] {
  if (/^[A-Za-z\d][a-z\d]*$/.test(written)) return [written.toLowerCase()];
  const word = (ASCII.test(written) ? written : withoutAccents(written)).replace(
    /['’]s$|['’]/gi,
    '',
  );
  const version = /^v?(\d+(?:\.\d+)+)$/i.exec(word)?.[1];
  if (version !== undefined) return [version];
  const parts = word.split(
    ASCII.test(word)
      ? /[_.]+|(?<=[a-z\d])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})/
      : /[_.]+|(?<=[\p{Ll}\d])(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll}{2})/u,
  );
  return (parts.length > 1 ? [parts.join(''), ...parts] : parts).map((form) => form.toLowerCase());
}

function withoutAccents(word: string): string {
  return word
    .normalize('NFKD')
    .replace(/(?<=[a-zα-ωе])\p{M}+/giu, '')
    .normalize('NFC');
}

/** Dashes, quotation marks and arrows only part words, as ASCII's own marks do. */
function isPlain(text: string): boolean {
  return !/[^\0-\x7f\xa0\u2010-\u2018\u201c-\u2026\u2190-\u21ff]/.test(text);
}
