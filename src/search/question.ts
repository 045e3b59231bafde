// The syntax of a question.

export interface Filter {
  key: string;
  value: string;
  negated: boolean;
  /** As typed, for when the key turns out to be no property. */
  text: string;
}

export interface Question {
  /** All that counts towards the score, phrases included. */
  words: string;
  phrases: string[];
  /** Words and phrases that a page must not hold. */
  excluded: string[];
  filters: Filter[];
}

const PIECE = /(-?)(?:([a-z_][\w-]*):(?!\/\/))?(?:["“]([^"”]*)["”]|(\S+))/gi;

export function parseQuestion(text: string): Question {
  const question: Question = { words: '', phrases: [], excluded: [], filters: [] };
  for (const [piece, minus, key, quoted, bare = ''] of text.matchAll(PIECE)) {
    const value = quoted ?? bare;
    // `--force`, `-5` and `a - b` are words, not exclusions.
    const negated =
      minus === '-' && (key !== undefined || quoted !== undefined || /^\p{L}\S/u.test(bare));
    if (key !== undefined) question.filters.push({ key, value, negated, text: piece });
    else if (negated) question.excluded.push(value);
    else {
      if (quoted?.trim()) question.phrases.push(quoted);
      question.words += ` ${value}`;
    }
  }
  return question;
}
