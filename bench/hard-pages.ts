// Single pages that are huge or hostile, each at a size of `scale` tenths.
import { wordOfRank } from './pages.js';

const filled = (scale: number, piece: (at: number) => string) => {
  let text = '';
  for (let at = 0; text.length < scale * 2 ** 19; at++) text += piece(at);
  return text;
};
const words = (at: number) =>
  Array.from({ length: 60 }, (_, place) => wordOfRank((at * 31 + place * place) % 5000)).join(' ');

export const HARD_PAGES: Record<string, (scale: number) => string> = {
  '5 MB of prose': (scale) => filled(scale, (at) => `## Part ${at}\n\n${words(at)} [[page]].\n\n`),
  '5 MB with HTML and a definition': (scale) =>
    `${filled(scale, (at) => `<b>${words(at)}</b> [a] [[page]].\n\n`)}[a]: page.md\n`,
  '5 MB in one line': (scale) => filled(scale, (at) => `${words(at)} <b>*x*</b> [[page]] `),
  '20,000 linked headings': (scale) =>
    Array.from(
      { length: scale * 2000 },
      (_, at) =>
        `## ${wordOfRank(at)} ${at}\n\n### Notes\n\n[[#${wordOfRank(at)} ${at}#Notes]] [[#${wordOfRank(at + 1)} ${at}]]\n\n`,
    ).join(''),
  '50,000 brackets': (scale) => '['.repeat(scale * 5000),
  '50,000 unclosed links': (scale) => '[a]('.repeat(scale * 5000),
};
