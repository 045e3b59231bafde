import { analyse } from 'chardet';
import iconv from 'iconv-lite';

const WESTERN = 'windows-1252';
const SAMPLE_BYTES = 32_768;
const SURE_CONFIDENCE = 80;

/** The letters beyond ASCII that each language of a Latin code page uses. */
const CENTRAL = [
  'ąćęłńóśźż',
  'áčďéěíňóřšťúůýž',
  'áäčďéíĺľňóôŕšťúýž',
  'áéíóöőúüű',
  'ăâîşţ',
  'čćđšž',
];
const ALPHABETS: Record<string, string[]> = {
  [WESTERN]: [
    'àâçéèêëîïôœùûü',
    'äöüßé',
    'áéíñóúü',
    'áàâãçéêíóôõú',
    'àèéìòù',
    'åäæéöø',
    'áæðéíóöúýþ',
  ],
  'windows-1250': CENTRAL,
  'iso-8859-2': CENTRAL,
  'windows-1254': ['âçğıİöşü'],
};

/** The commonest characters of each other script: the right decoding is full of them. */
const KANA = /[ぁ-んァ-ヶー。、日本語人年会]/g;
const RUSSIAN = /[оеаинтсрвлі]/g;
const COMMON: Record<string, RegExp> = {
  'windows-1251': RUSSIAN,
  shift_jis: KANA,
  gb18030:
    /[的一是不了在人有我他这个们中来上大为和国地到以说时要就出会可也你对生能文好世界用，。、]/g,
  big5: /[的一是不了在人有我他這個們中來上大為和國地到以說時要就出會可也你對生能文好世界用，。、]/g,
  'euc-kr': /[이다는의에을를하가고지한로서기은사리도어자시대니습수있정인국세요안녕]/g,
  'euc-jp': KANA,
  'koi8-r': RUSSIAN,
  cp866: RUSSIAN,
  'iso-8859-5': RUSSIAN,
  'windows-1253': /[αοετινησςάέί]/g,
  'windows-1255': /[יוהלאמרתש]/g,
  'windows-1256': /[اليمونرت]/g,
  'windows-874': /[านรอกเงมยว]/g,
};

/** Detection by statistics alone goes wrong on short text, so each guess must also read well. */
export function guessCodePage(bytes: Buffer): string {
  const sample = sampleOf(bytes);
  const [best] = analyse(sample);
  const detected = best?.name.toLowerCase() ?? '';
  if (isLatinScript(sample)) return latinCodePage(sample, detected);

  const ranked = Object.entries(COMMON)
    .map(([encoding, common]) => ({ encoding, share: commonShare(sample, encoding, common) }))
    .filter(({ share }) => share >= 0.1)
    .sort((left, right) => right.share - left.share);
  const isSure = (best?.confidence ?? 0) >= SURE_CONFIDENCE;
  const confirmed = ranked.find(({ encoding }) => isSure && encoding === detected);
  const likeliest = confirmed ?? ranked[0];
  if (likeliest) return likeliest.encoding;
  return isSure && detected in COMMON ? detected : WESTERN;
}

/** Starts near the first byte that tells anything, which in a web page may be far in. */
function sampleOf(bytes: Buffer): Buffer {
  const start = Math.max(0, bytes.findIndex((byte) => byte > 0x7f) - 200);
  return bytes.subarray(start, start + SAMPLE_BYTES);
}

/** Accents come one or two at a time among ASCII letters. Other scripts come in runs. */
function isLatinScript(sample: Buffer): boolean {
  const runs = sample.toString('latin1').match(/[\x80-\xff]+/g) ?? [];
  // 0x83 leads katakana in Shift_JIS, where the byte after it is often ASCII.
  const foreign = runs.filter(
    (run) => run.includes('\x83') || (run.length > 3 && new Set(run).size > 2),
  );
  return foreign.join('').length <= runs.join('').length * 0.3;
}

function latinCodePage(sample: Buffer, detected: string): string {
  const western = misfits(sample, WESTERN);
  const [best] = Object.keys(ALPHABETS)
    .map((encoding) => ({ encoding, count: misfits(sample, encoding) }))
    .sort((left, right) => left.count - right.count);
  if (!best || western < 2 || best.count > western / 4) return WESTERN;
  // English that names people from several countries fits no one alphabet either.
  const breaksWords = /\p{L}[³¹¿¾±¶¼\ufffd]\p{L}/u.test(iconv.decode(sample, WESTERN));
  const isDetected = /^(?:windows-125[04]|iso-8859-[29])$/.test(detected);
  return breaksWords || (isDetected && western > 3) ? best.encoding : WESTERN;
}

/** How many characters inside words are foreign to the language that fits best. */
function misfits(sample: Buffer, encoding: string): number {
  const text = iconv.decode(sample, encoding);
  const found = text.match(/(?![a-z])\p{L}|\ufffd|(?<=\p{L})[³¹¿¾±¶¼\x80-\x9f]/giu) ?? [];
  const counts = (ALPHABETS[encoding] ?? []).map((letters) => {
    const alphabet = letters + letters.toUpperCase();
    return found.filter((character) => !alphabet.includes(character)).length;
  });
  return Math.min(...counts);
}

function commonShare(sample: Buffer, encoding: string, common: RegExp): number {
  const text = iconv.decode(sample, encoding);
  const count = (pattern: RegExp): number => text.match(pattern)?.length ?? 0;
  // A few letters cover far more of an alphabetic text than a few ideographs do of Chinese.
  // And only ideographs touch Latin letters: in another alphabet that marks a misread accent.
  const fitting = /^(?:gb|big5|euc|shift)/.test(encoding)
    ? count(common) * 1.5
    : count(common) - count(/(?<=[a-z])[^\0-\x7f]|[^\0-\x7f](?=[a-z])/gi);
  return (fitting - count(/\ufffd/g) * 3) / count(/[^\0-\x7f]/g);
}
