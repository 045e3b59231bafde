import { fold } from '../markdown/words.js';

const CLOSING_SIGNS = /[^\p{L}\p{M}\p{N}_]+$/u;

/** Whether a text has one of these phrases, whatever its letter case and closing punctuation. */
export function repeatsAny(text: string, phrases: readonly string[]): boolean {
  const folded = fold(text);
  // A phrase of signs alone is kept whole, because every text holds the empty one.
  return phrases.some((phrase) =>
    folded.includes(fold(phrase).replace(CLOSING_SIGNS, '') || fold(phrase)),
  );
}
