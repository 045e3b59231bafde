const PLACEHOLDER =
  /^(?:(?:untitled|unnamed|new|word|blank)[ _-]?)?(?:document|doc|page|presentation|title|slide)?[ _-]?\d{0,2}$/i;
const DEFAULTS =
  /^\(?(?:unknown|none|null|undefined|no title|anonymous|unspecified|index|home|powerpoint presentation|sans titre|unbenannt|sin título|无标题|無題)\)?$/i;
const PRINTED_FROM = /^Microsoft (?:Office )?(?:Word|PowerPoint|Excel) - /i;
const FILE_NAME = /\.(?:docx?|rtf|odt|pdf|dvi|tex|e?ps|indd|qxd|pptx?|xlsx?|txt|html?|tmp)$/i;
const ADDRESS = /^(?:[a-z]:\\|(?:https?|file):\/\/)/i;
const LONGEST_TITLE = 300;

/** Programs fill the title field with placeholders and file names when the author does not. */
export function realTitle(declared: string | undefined): string | undefined {
  const title = declared?.replace(/[\s\p{Cc}]+/gu, ' ').trim() ?? '';
  if (title.length > LONGEST_TITLE || !/[\p{L}\p{N}]/u.test(title)) return undefined;
  const junk = [PLACEHOLDER, DEFAULTS, PRINTED_FROM, FILE_NAME, ADDRESS];
  return title.includes('\ufffd') || junk.some((kind) => kind.test(title)) ? undefined : title;
}
