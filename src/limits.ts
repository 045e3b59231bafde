const MB = 1024 * 1024;

/** Input past one of these is refused before any slow work. docs/formats.md lists them. */
export const LIMITS = {
  pageBytes: 10 * MB,
  sourceBytes: 100 * MB,
  frontmatterBytes: MB / 4,
  yamlAliases: 100,
  nesting: 100,
  queryCharacters: 10_000,
} as const;

export function formatBytes(bytes: number): string {
  if (bytes < 1024) return `${bytes} bytes`;
  return bytes < MB ? `${Math.ceil(bytes / 1024)} KB` : `${Math.ceil((bytes / MB) * 10) / 10} MB`;
}
