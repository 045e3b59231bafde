import iconv from 'iconv-lite';

const COLLECTION = /^Adobe-\w+-UCS2$/;
const UNICODE = /^Uni\w+-(?:UCS2|UTF16)-/;
const CODE_PAGES = [
  [/RKSJ-[HV]$/, 'shift_jis'],
  [/^EUC-[HV]$/, 'euc-jp'],
  [/^GB\w*-(?:EUC-)?[HV]$/, 'gbk'],
  [/B5\w*-[HV]$/, 'big5'],
  [/^KSC\w*-(?:EUC|UHC)-/, 'euc-kr'],
] as const;

/**
 * A CJK font may name one of Adobe's character maps instead of carrying its own, and pdf.js
 * ships without them. It looks up code to glyph number in one, then glyph number to Unicode in
 * another. Nothing is drawn here, so where the codes are a known encoding the first map can give
 * Unicode at once and the second change nothing.
 */
export class CharacterMaps {
  /** pdf.js silently skips the text of a font whose map is missing. */
  readonly missing = new Set<string>();
  private hasSubstituted = false;

  find(name: string): Uint8Array | undefined {
    const body = COLLECTION.test(name) ? this.collection() : this.encoding(name);
    if (body === undefined) {
      this.missing.add(name);
      return undefined;
    }
    const mode = name.endsWith('-V') ? 1 : 0;
    return new TextEncoder().encode(`begincmap /WMode ${mode} def ${body} endcmap`);
  }

  /** Asked for first, it is wanted for true glyph numbers, which only Adobe's tables explain. */
  private collection(): string | undefined {
    if (!this.hasSubstituted) return undefined;
    return `${codeSpace('<0000> <ffff>')} ${section('bfrange', '<0000> <ffff> <0000>')}`;
  }

  private encoding(name: string): string | undefined {
    const codePage = CODE_PAGES.find(([pattern]) => pattern.test(name))?.[1];
    if (!codePage && !UNICODE.test(name)) return undefined;
    this.hasSubstituted = true;
    if (codePage) return fromCodePage(codePage);
    return `${codeSpace('<0000> <ffff>')} ${section('cidrange', '<0000> <ffff> 0')}`;
  }
}

function fromCodePage(codePage: string): string {
  const entries: string[] = [];
  for (let code = 0x20; code <= 0xfefe; code = code === 0xff ? 0x8140 : code + 1) {
    const hex = code.toString(16);
    const text = iconv.decode(Buffer.from(hex, 'hex'), codePage);
    if (text.length === 1 && text !== '\ufffd') entries.push(`<${hex}> ${text.charCodeAt(0)}`);
  }
  const single = codePage === 'shift_jis' ? '<00> <80> <a0> <df>' : '<00> <80>';
  return `${codeSpace(`${single} <8140> <fefe>`)} ${section('cidchar', entries.join(' '))}`;
}

function codeSpace(ranges: string): string {
  return section('codespacerange', ranges);
}

function section(kind: string, content: string): string {
  return `begin${kind} ${content} end${kind}`;
}
