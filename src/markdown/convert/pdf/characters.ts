const UNSPACED = '\\p{sc=Han}\\p{sc=Hiragana}\\p{sc=Katakana}\\u3000-\\u30ff\\uff00-\\uffef';
const UNSPACED_PAIR = new RegExp(`^[${UNSPACED}]{2}$`, 'u');
// Ligatures, and the radicals that some fonts give in place of the ideographs they look like.
const PRESENTATION_FORMS = /[\ufb00-\ufb06\u2f00-\u2fd5]/g;

/** TeX draws an accent as a character of its own, before the letter. */
const ACCENTS: Record<string, string> = {
  '´': '\u0301',
  ˆ: '\u0302',
  '˜': '\u0303',
  '¨': '\u0308',
  '˚': '\u030a',
  ˇ: '\u030c',
  '¸': '\u0327',
};

export function normalise(text: string): string {
  return text
    .replace(PRESENTATION_FORMS, (form) => form.normalize('NFKC'))
    .replace(/[´ˆ˜¨˚ˇ¸][a-zı]/gi, withAccent)
    .replace(/\xad$/, '-')
    .replace(/[^\P{Cc}\s]|[\xad\u200b]/gu, '')
    .replace(/\s+/g, ' ')
    .trim()
    .normalize('NFC');
}

/** Chinese and Japanese put no space between words, and so none where a line was broken. */
export function joinsWithoutSpace(before: string, after: string): boolean {
  return UNSPACED_PAIR.test(before.slice(-1) + after.charAt(0));
}

function withAccent(pair: string): string {
  const letter = pair.charAt(1).replace('ı', 'i');
  const composed = (letter + (ACCENTS[pair.charAt(0)] ?? '')).normalize('NFC');
  // An acute accent before "s" is an apostrophe more often than it is Polish.
  return composed.length === 1 && pair !== '´s' ? composed : pair;
}
