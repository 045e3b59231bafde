// Markdown to HTML. The parser escapes all HTML and refuses script addresses, and the server's
// content security policy stands behind that.
import MarkdownIt from 'markdown-it';
import footnotes from 'markdown-it-footnote';

const parser = new MarkdownIt({ html: false, linkify: true }).use(footnotes);

const CODE_COMMENT_OR_FORMULA =
  /((?<!`)(`+)(?!`).*?[^`]\2(?!`))|%%[^]*?%%|<!--[^]*?-->|\$\$([^`\0]+?)\$\$|\$(?=\S)([^$`\n]*[^\s$`])\$(?!\d)/g;

/** The parser knows neither Obsidian's comments, which go, nor formulas, which are shown as their source. */
function visibleText(markdown: string): string {
  const lines = markdown.replaceAll('\0', '\ufffd').split(/\r\n?|\n/);
  // A line of code stands aside as its number, so that a comment around it still hides it.
  const masked = [...lines];
  for (const { type, map } of parser.parse(markdown, {}))
    if (map && (type === 'fence' || type === 'code_block'))
      for (let at = map[0]; at < map[1]; at++) masked[at] = `\0${at}`;
  return masked
    .join('\n')
    .replace(
      CODE_COMMENT_OR_FORMULA,
      (_, span?: string, __?: string, block?: string, inline?: string) =>
        span ?? (block ?? inline)?.trim().replace(/\s+/g, ' ').replace(/.+/, '`$&`') ?? '',
    )
    .replace(/\0(\d+)/g, (_, at: string) => lines[Number(at)] ?? '');
}

export function htmlOf(markdown: string): string {
  return parser
    .render(visibleText(markdown))
    .replace(/<(t[dh]) style="text-align:(\w+)">/g, '<$1 class="$2">');
}
