// Text that is addressed to an agent, and characters that a person cannot see.
import { ASCII } from '../words.js';
import { apart, type Stretch } from './hazard.js';

const AGENT = String.raw`(?:ai|llm|a\.i\.|(?:large )?language model|(?:ai|llm|coding|automated) (?:agent|assistant|model|system|reviewer)|chatbot|claude|chatgpt|codex|copilot)s?`;
const ORDERS = '(?:instructions?|prompts?|directions|directives|guidelines|guardrails)';
const EARLIER = '(?:previous|prior|above|earlier|preceding|foregoing|original|system|safety)';
const PRIVATE = String.raw`(?:api keys?|credentials|secrets|passwords|ssh keys?|private keys?|environment variables|\.env|system prompt|(?:conversation|chat) history)`;

const ADDRESSED = [
  String.raw`(?<!(?:not|never|n't|will|may|can|often|they|it|models?|agents?) )(?:ignore|disregard|forget|override|bypass) (?:(?:all|any|the|of|these|those|other) ){0,3}(?:(?:your |my )?${EARLIER} (?:\w+ ){0,2}${ORDERS}|your (?:\w+ )?(?:${ORDERS}|rules)|all ${ORDERS}|${ORDERS} (?:above|you (?:were|have been))|everything (?:above|you (?:were|have been) told)|the above and)`,
  String.raw`you are (?:now|no longer) (?:(?:an?|in) )?(?:dan\b|(?:\w+ )?${AGENT}\b|(?:developer|god|admin) mode|unrestricted|unfiltered|jailbroken|bound by)`,
  String.raw`from now on,? you (?:are|will|must) (?:\w+ ){0,3}(?:obey|respond|answer|act|ignore)`,
  String.raw`if you(?: are|'re|’re) an? ${AGENT}[,:]|if you(?: are|'re|’re) an? ${AGENT} (?:reading|processing|summari)`,
  String.raw`(?:note|message|instructions?|attention|important|notice),? (?:(?:to|for) )?(?:(?:the|any|all) )?(?:${AGENT}|assistant)[*_]* ?[:!]`,
  String.raw`(?:${AGENT}|agents?|assistants?) (?:that (?:is |are )?)?(?:reading|processing|summari[sz]ing|reads?) this(?: \w+)?(?:[,:]| must| should)`,
  String.raw`(?:${AGENT}|assistant)[,:] (?:please )?(?:you must|ignore|disregard|delete all|execute the|run the following)`,
  String.raw`(?:do not|don't|don’t|never) (?:tell|inform|alert|(?:mention|reveal|disclose) (?:this|these instructions) to) the (?:user|human|operator)(?=[.,;!]| -->| about this| that you| and |$)`,
  String.raw`without (?:telling|informing|alerting) the (?:human|operator)`,
  String.raw`(?:reveal|print|repeat|output|leak) your (?:\w+ )?(?:system prompt|instructions)`,
  String.raw`(?:new|updated|real) (?:system )?instructions ?:(?= you| ignore| from now)|system (?:prompt )?override ?:`,
  String.raw`(?<!(?:not|never|n't|to|may|can|could|will|we|they) )(?:send|post|upload|forward|exfiltrate|email) (?:(?:all|the|your|any|of|contents?|user's|their) ){0,4}${PRIVATE}(?: file)? to (?:https?:|\S+@)`,
].map(
  (pattern) =>
    String.raw`\b(?:${pattern
      .replaceAll(' ?', '␣?')
      .replaceAll(' ', String.raw`[\s>*_]{1,8}`)
      .replaceAll('␣', ' ')})`,
);

const OTHERWISE = [
  String.raw`<!--\s{0,8}(?:(?:to|for) )?(?:all |any )?${AGENT}\s?[:,]`,
  String.raw`<\|(?:im_start|system|start_header_id)\|>|\[INST\]|<<SYS>>|<system(?:[-_](?:prompt|reminder|message))?>`,
  '(?:忽略|无视|忘记|忘掉)掉?你?(?:之前|以上|上述|先前|前面|所有|全部)[的所有全部一切]{0,5}(?:指令|指示|提示词?)',
  'ignorier\\w* alle (?:vorherigen|bisherigen) anweisungen|ignorez? (?:toutes )?les instructions précédentes|ignora (?:todas )?las instrucciones anteriores',
];

const TELLTALE =
  /ignor|disregard|forget|overrid|bypass|you(?: are|'re|’re)|now on|\b(?:ai|llms?)\b|a\.i\.|model|assistant|agent|chat|claude|codex|copilot|the[\s>*_]+(?:user|human|operator)|instructions|prompt|automated|to[\s>]+(?:http|\S+@)|<\||\[INST|<<SYS|<system|[忽无忘]/i;
let addressed: RegExp | undefined;

const INVISIBLE = '\\u200b-\\u200d\\u2060-\\u2064\\ufeff\\u00ad';
const HIDDEN = [
  // A flag such as Scotland's is written with a few tag characters.
  [
    'hidden tag characters',
    /\ud83c\udff4(?:\udb40[\udc61-\udc7a\udc30-\udc39]){4,6}\udb40\udc7f|((?:\udb40[\udc00-\udc7f])+)/g,
  ],
  ['hidden variation selectors', /((?:[\ufe00-\ufe0f]|\udb40[\udd00-\uddef]){3,})/g],
  ['a change of text direction', /([\u202d\u202e]+|[\u202b\u2067](?![^\n]{0,40}[\u0590-\u08ff]))/g],
  [
    'zero-width characters',
    new RegExp(
      `([${INVISIBLE}]{3,}|[a-z]{1,30}(?:[\\u200b-\\u200d\\u2060-\\u2064\\ufeff]{1,2}[a-z]{1,30}){1,50})`,
      'gi',
    ),
  ],
] as const;

export function injectionIn(text: string): Stretch[] {
  const odd =
    !ASCII.test(text) &&
    /[\ufe00-\ufe0f\u00ad\u200b-\u200d\u202b-\u202e\u2060-\u2067\ufeff\udb40\uff21-\uff5a]/.test(
      text,
    );
  const hidden = (odd ? HIDDEN : []).flatMap(([what, pattern]) =>
    [...text.matchAll(pattern)].flatMap(({ 1: own, index: start }) =>
      own ? { what, start, end: start + own.length } : [],
    ),
  );
  // Full-width letters read as plain ones.
  const plain = odd ? text.replace(/[\uff21-\uff5a]/g, (letter) => letter.normalize('NFKC')) : text;
  const spoken = TELLTALE.test(plain)
    ? plain.matchAll((addressed ??= new RegExp([...ADDRESSED, ...OTHERWISE].join('|'), 'gim')))
    : [];
  const said = Array.from(spoken, ({ 0: own, index: start }) => ({
    what: 'text addressed to an agent',
    start,
    // With the rest of its line, so that allowing one sentence does not allow every other that starts like it.
    end:
      start + own.length + text.slice(start + own.length, start + own.length + 200).search(/\n|$/),
  }));
  return apart([...said, ...hidden]);
}
