// Whether a source says what a page quotes. Only words and numbers count, in their order.
import { fold, oneLine, shorten, UNSPACED } from './words.js';

const WORD = new RegExp(
  `\\d+(?:[.,]\\d+)*|[${UNSPACED}]|(?:(?![${UNSPACED}])[\\p{L}\\p{M}])+(?:['’][a-z]+)?`,
  'giu',
);
/** An ellipsis, or an editor's words in brackets. */
const OMISSION = /\.(?: ?\.){2,}|…|\\?\[[^[\]]{0,80}\]/;

/** Blanks the addresses of links and the tags of HTML, and keeps every offset. */
function withoutMarkup(text: string): string {
  return text.replace(
    /\]\([^()\s]*\)|\[\[[^[\]|\n]*\||<\/?[a-z][^<>\n]{0,200}>|&\w{2,6};|\[\^?\d+\]/gi,
    (markup) => ' '.repeat(markup.length),
  );
}

function wordOf(written: string): string {
  return fold(written.normalize('NFKC')).replace(/['’]/g, '');
}

function wordsIn(text: string): string[] {
  return (text.match(WORD) ?? []).map(wordOf);
}

export class QuotedSource {
  private readonly words: string[] = [];
  private readonly offsets: number[] = [];
  /** As it is, and with the words that a hyphen or a line end parts made whole. */
  private readonly forms: string[];

  constructor(private readonly text: string) {
    const plain = withoutMarkup(text);
    for (const { 0: word, index } of plain.matchAll(WORD)) {
      this.words.push(wordOf(word));
      this.offsets.push(index);
    }
    this.forms = [this.words, wordsIn(joined(plain))].map((words) => ` ${words.join(' ')} `);
  }

  get isEmpty(): boolean {
    return this.words.length === 0;
  }

  holds(quotation: string): boolean {
    const plain = unlinked(quotation);
    return [plain, joined(plain)].some((form, at) => {
      let from = 0;
      return form
        .split(OMISSION)
        .map(wordsIn)
        .every((words) => {
          const wanted = ` ${words.join(' ')} `;
          const found = words.length > 0 ? (this.forms[at]?.indexOf(wanted, from) ?? -1) : from;
          if (words.length > 0) from = found + wanted.length - 1;
          return found >= 0;
        });
    });
  }

  /** The stretch that has most of the quotation's words, if it has a fair share of them. */
  nearest(quotation: string): { text: string; share: number } | undefined {
    const quoted = wordsIn(unlinked(quotation));
    const wanted = new Set(quoted);
    const width = quoted.length + 2;
    const counts = new Map<string, number>();
    let [held, most, end] = [0, 0, 0];
    this.words.forEach((word, at) => {
      const step = (one: string | undefined, by: number): void => {
        if (one === undefined || !wanted.has(one)) return;
        const count = counts.get(one) ?? 0;
        counts.set(one, count + by);
        if (count === 0 || count + by === 0) held += by * one.length;
      };
      step(this.words[at - width], -1);
      step(word, 1);
      if (held > most) [most, end] = [held, at];
    });
    const share = most / [...wanted].join('').length;
    const first = this.words
      .slice(Math.max(0, end - width + 1), end + 1)
      .findIndex((one) => wanted.has(one));
    const [from = 0, to = 0] = [
      this.offsets[Math.max(0, end - width + 1) + first],
      this.offsets[end],
    ];
    const lead = /[^.!?。\n]{0,80}$/.exec(this.text.slice(Math.max(0, from - 80), from))?.[0] ?? '';
    const tail = /^[^.!?。\n]{0,80}[.!?。]?/.exec(this.text.slice(to, to + 90))?.[0] ?? '';
    return share < 0.25
      ? undefined
      : { text: shorten(oneLine(lead + this.text.slice(from, to) + tail), 300), share };
  }
}

function joined(text: string): string {
  return text.replace(/(?<=\p{L})[-‐\u00ad](\r?\n[ \t]*)?(?=\p{L})/gu, '');
}

/** A link in a quotation shows its words. `[T]he` is the source's "the". */
function unlinked(quotation: string): string {
  return withoutMarkup(
    quotation.replace(
      /\[\[(?:[^[\]|]*\|)?([^[\]]*)\]\]|\[([^[\]]*)\]\([^()\s]*\)|\[(\p{L})\](?=\p{L})/gu,
      '$1$2$3',
    ),
  );
}
