// English forms that no suffix rule reaches. A question says "did we leave"; its answer says "we left".
// Forms that are more often another word (rose, ground, bit, lay, wound) are not listed.
const FAMILIES = `become became, begin began begun, bend bent, blow blew blown, break broke broken,
  bring brought, build built, burn burnt, buy bought, catch caught, choose chose chosen, come came,
  deal dealt, dig dug, draw drew drawn, dream dreamt, drink drank drunk, drive drove driven,
  eat ate eaten, fall fell fallen, feed fed, feel felt, fight fought, find found, fly flew flown,
  forbid forbade forbidden, forget forgot forgotten, freeze froze frozen, get got gotten,
  give gave given, go went gone goes, grow grew grown, hang hung, hear heard, hide hid hidden,
  hold held, keep kept, know knew known, lead led, learn learnt, leave left, lend lent, lose lost,
  make made, mean meant, meet met, override overrode overridden, overwrite overwrote overwritten,
  pay paid, rebuild rebuilt, rewrite rewrote rewritten, ride rode ridden, run ran, say said,
  see saw seen, seek sought, sell sold, send sent, shake shook shaken, shoot shot, show shown,
  shrink shrank shrunk, sing sang sung, sink sank sunk, sit sat, sleep slept, speak spoke spoken,
  spend spent, stand stood, steal stole stolen, stick stuck, strike struck, swim swam swum,
  take took taken, teach taught, tear tore torn, tell told, think thought, throw threw thrown,
  understand understood, undo undid undone, wake woke woken, wear wore worn, win won,
  withdraw withdrew withdrawn, write wrote written, analysis analyses, child children,
  criterion criteria, foot feet, index indices, knife knives, man men, matrix matrices, mouse mice,
  shelf shelves, tooth teeth, vertex vertices, wife wives, woman women`;

let bases: Map<string, string> | undefined;

export function baseForm(word: string): string {
  bases ??= new Map(
    FAMILIES.split(/,\s+/).flatMap((family) => {
      const [base = '', ...forms] = family.split(' ');
      return forms.map((form) => [form, base] as const);
    }),
  );
  return bases.get(word) ?? word;
}
