// What a path means in a vault. Paths are relative to the vault, with forward slashes.

export const CONFIG = '.vault/config.yaml';
export const TAXONOMY = '.vault/rules/tags.md';
export const BASELINE = '.vault/baseline.json';
export const ALLOWED = '.vault/allowed.md';
export const SCHEMAS = '.vault/schemas/';
export const CACHE = '.vault/cache/';
export const INDEX = 'wiki/index.md';
export const LOG = 'wiki/log.md';
export const STATUS = 'memory/status.md';
export const POINTERS = 'MEMORY.md';
export const TASKS = 'memory/tasks/';
export const FACTS = 'memory/facts/';
export const SKILLS = 'memory/skills/';
export const AGENT_FILES = ['AGENTS.md', 'CLAUDE.md', 'CODEX.md'];

export function isMarkdown(path: string): boolean {
  return path.endsWith('.md') || path.slice(-3).toLowerCase() === '.md';
}

/** Out of Obsidian's sight. */
export function isHidden(path: string): boolean {
  return /^\.|\/\.|node_modules\//.test(path);
}

export function inRaw(path: string): boolean {
  return path.startsWith('raw/');
}

export function inWiki(path: string): boolean {
  return path.startsWith('wiki/');
}

export function inMemory(path: string): boolean {
  return path.startsWith('memory/');
}

export function inWikiOrMemory(path: string): boolean {
  return inWiki(path) || inMemory(path);
}

export function isSource(path: string): boolean {
  return inRaw(path) && !isHidden(path);
}

export function isMedia(path: string): boolean {
  return /\.(png|jpe?g|gif|webp|avif|bmp|svg|ico|mp[34]|m4a|wav|ogg|webm|mov)$/i.test(path);
}

export function isLog(path: string): boolean {
  return path === LOG || (path.startsWith('memory/logs/') && !isHidden(path));
}

/** The names that the tool gives to the parts of the index. */
export function isIndexPartName(path: string): boolean {
  return /^wiki\/index-[^/]+\.md$/.test(path);
}

/** Written by the tool from everyone else's words. */
export function isGeneratedReport(path: string): boolean {
  return (
    path === STATUS || path === POINTERS || /^memory\/notes\/lint-report-[^/]+\.md$/.test(path)
  );
}

/** An empty file that only keeps its folder in git. */
export function isPlaceholder(path: string): boolean {
  return /(^|\/)\.(git)?keep$/.test(path);
}

export function fileName(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}

/** Empty at the root, and otherwise ending in a slash. */
export function folderOf(path: string): string {
  return path.slice(0, path.lastIndexOf('/') + 1);
}

export function isSkill(path: string): boolean {
  return path.endsWith('/SKILL.md') && /^memory\/skills\/[^/]+\/SKILL\.md$/.test(path);
}

export function skillPath(name: string): string {
  return `${SKILLS}${name}/SKILL.md`;
}

/** The file's name without `.md`. A skill goes by its folder. */
export function idOf(path: string): string {
  if (isSkill(path)) return path.split('/')[2] ?? '';
  return fileName(path).replace(/\.md$/i, '');
}

export function isFact(path: string): boolean {
  return path.startsWith(FACTS) && isMarkdown(path);
}

/** Its text can be had only by converting it. */
export function isPacked(path: string): boolean {
  return /\.(pdf|docx)$/i.test(path);
}

/** The file that `doctor` offers the hooks, to see them refuse it. */
export const PROBE = 'vault-tools-doctor-probe.md';
