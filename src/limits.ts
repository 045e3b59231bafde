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

/** From this size on, a log is worth the shortcuts that spare reading or packing all of it. */
export const LONG_LOG_BYTES = MB / 4;

export function formatBytes(bytes: number): string {
  if (bytes < 1024) return `${bytes} bytes`;
  return bytes < MB ? `${Math.ceil(bytes / 1024)} KB` : `${Math.ceil((bytes / MB) * 10) / 10} MB`;
}
