import { tokensOf } from '../../search/tokenizer.js';

/** Frequent in English on any subject. A small vault has too few pages to learn that from. */
const WORDS = `able add allow already always another around available based become called case change come
  common copy current default different either else end even every example file find first follow form full
  general get give good great group help however include instead keep kind know large last later least less
  let like line list little local long look made main make many may mean might much name need never new next
  normal note now number often old one order others part people place point possible program provide put
  rather read really result right run say second section see set several show similar simple since small
  something special specific start still support system take term thing think three time true try two type
  unless use user usually value version want way well whole within without work write written year yet`;

export const COMMON_TERMS: ReadonlySet<string> = new Set(tokensOf(WORDS).map(({ term }) => term));
