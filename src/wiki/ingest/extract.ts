import { groupBy, tally } from '../../collections.js';
import { countWords, shorten } from '../../markdown/words.js';
import { tokensOf } from '../../search/tokenizer.js';
import { COMMON_TERMS } from './common-words.js';
import type { Block } from './outline.js';

const MOST_SENTENCES = 20_000;
const LONGEST_SENTENCE = 600;

export interface Sentence {
  text: string;
  words: number;
  /** The heading above it. */
  section: Block | undefined;
  /** Its place in its paragraph, and that paragraph's place in its section. */
  place: [sentence: number, paragraph: number];
}

export interface Keyword {
  term: string;
  word: string;
  count: number;
}

export function sentencesOf(blocks: readonly Block[]): Sentence[] {
  const sentences: Sentence[] = [];
  let section: Block | undefined;
  let paragraph = 0;
  for (const block of blocks) {
    if (block.level > 0) {
      [section, paragraph] = [block, 0];
      continue;
    }
    const parts = block.text.split(
      /(?<=[.!?]["'”’)]?)(?<!\b(?:[A-Z]|e\.g|i\.e|vs|Dr|Mrs?|Ms|Fig|No|al)\.) (?=\P{Ll})|(?<=[。！？])/u,
    );
    for (const [index, part] of parts.entries()) {
      const text = shorten(part.trim(), LONGEST_SENTENCE);
      if (text !== '')
        sentences.push({ text, words: countWords(text), section, place: [index, paragraph] });
    }
    paragraph++;
  }
  const step = Math.ceil(sentences.length / MOST_SENTENCES);
  return sentences.filter((_, index) => index % step === 0);
}

/** The terms that a text uses most. */
export function keywordsOf(texts: readonly string[]): Keyword[] {
  const tokens = texts
    .flatMap(tokensOf)
    .filter(
      ({ stop, term }) => !stop && !COMMON_TERMS.has(term) && !/^(\d+|[a-z]{1,2})$/.test(term),
    );
  const words = new Map(tokens.toReversed().map(({ term, word }) => [term, word]));
  return Array.from(tally(tokens.map(({ term }) => term)), ([term, count]) => ({
    term,
    word: words.get(term) ?? term,
    count,
  }));
}

/**
 * Picks sentences, in the source's order, up to `budget` words. Each pick makes its own terms
 * worth less, so the summary covers the source instead of repeating its main point.
 */
export function pickSentences(
  sentences: readonly Sentence[],
  keywords: readonly Keyword[],
  budget: number,
): Sentence[] {
  if (sentences.reduce((sum, { words }) => sum + words, 0) <= budget) return [...sentences];
  const worth = new Map(keywords.map(({ term, count }) => [term, Math.log(1 + count)]));
  const distinct = new Map(
    withoutLicence(sentences)
      .toReversed()
      .map((sentence) => [sentence.text, sentence]),
  );
  const candidates = [...distinct.values()].reverse().map((sentence, index) => {
    const terms = [...new Set(tokensOf(sentence.text).map(({ term }) => term))].filter((term) =>
      worth.has(term),
    );
    return { sentence, terms, prior: priorOf(sentence) * (index < 5 ? 1.5 : 1), score: 0 };
  });
  const picked = new Set<Sentence>();
  let left = budget;
  let pool = candidates;
  while (pool.length > 0) {
    for (const candidate of pool) {
      const total = candidate.terms.reduce((sum, term) => sum + (worth.get(term) ?? 0), 0);
      candidate.score = (candidate.prior * total) / (candidate.sentence.words + 8) ** 0.75;
    }
    const [best, ...rest] = pool.sort((a, b) => b.score - a.score).slice(0, 3000);
    if (best && best.sentence.words <= left) {
      picked.add(best.sentence);
      left -= best.sentence.words;
      for (const term of best.terms) worth.set(term, (worth.get(term) ?? 0) * 0.6);
    }
    pool = rest.filter(({ sentence }) => sentence.words <= left);
  }
  return sentences.filter((sentence) => picked.has(sentence));
}

/** A section that is mostly licence text goes whole, unless there is little else. */
function withoutLicence(sentences: readonly Sentence[]): readonly Sentence[] {
  const sections = [...groupBy(sentences, ({ section }) => section).values()];
  const kept = sections
    .filter((own) => own.filter(({ text }) => isBoilerplate(text)).length * 4 < own.length)
    .flat();
  return kept.length * 2 > sentences.length ? kept : sentences;
}

/** Licence terms and disclaimers, which many documents open with and none is about. */
function isBoilerplate(text: string): boolean {
  const shouted = text.length > 60 && !/[a-z]/.test(text) && /[A-Z]{4}/.test(text);
  return (
    shouted ||
    /copyright|©|all rights reserved|redistribut|permission (is|to)|warrant(y|ies)|public licen[sc]e|endorse or promote/i.test(
      text,
    )
  );
}

/** The first sentence that is about the source's main subject. */
export function leadSentence(
  picked: readonly Sentence[],
  keywords: readonly Keyword[],
): Sentence | undefined {
  const main = new Set(keywords.slice(0, 8).map(({ term }) => term));
  const whole = picked.filter(
    ({ text, words }) => words >= 5 && /[.!?。！？]/.test(text) && !isBoilerplate(text),
  );
  const onTopic = ({ text }: Sentence): boolean =>
    new Set(
      tokensOf(text)
        .map(({ term }) => term)
        .filter((term) => main.has(term)),
    ).size >= 2;
  return whole.slice(0, 12).find(onTopic) ?? whole[0] ?? picked[0];
}

/** Openings say most; fragments, formulas and reference lists least. */
function priorOf({ text, words, section, place: [sentence, paragraph] }: Sentence): number {
  const letters = (text.match(/[\p{L} ]/gu)?.length ?? 0) / text.length;
  const whole = words >= 5 && /[.!?。！？]["'”’)]?$/.test(text);
  const heading = section?.text ?? '';
  const place = /^[\d. ]*(references|bibliography|acknowledge?ments|contents|index)$/i.test(heading)
    ? 0.1
    : /abstract|summary|conclusion|decision/i.test(heading)
      ? 1.4
      : 1;
  if (isBoilerplate(text)) return 0;
  return (
    place *
    letters ** 4 *
    (whole ? 1 : words < 5 ? 0 : 0.4) *
    (sentence > 0 ? 1 : paragraph > 0 ? 1.15 : 1.4)
  );
}
