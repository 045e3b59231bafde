export function quotedForShell(word: string): string {
  return `'${word.replaceAll("'", "'\\''")}'`;
}
