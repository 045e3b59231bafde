// The languages whose symbols can be read, and the files and fences that hold each.
const ENDINGS = {
  typescript: /\.[cm]?ts$/i,
  tsx: /\.tsx$/i,
  javascript: /\.([cm]?js|jsx)$/i,
  python: /\.pyi?$/i,
  go: /\.go$/i,
  rust: /\.rs$/i,
  java: /\.java$/i,
};
export type Grammar = keyof typeof ENDINGS;

export function grammarOf(path: string): Grammar | undefined {
  return (Object.keys(ENDINGS) as Grammar[]).find((name) => ENDINGS[name].test(path));
}

const FENCE_NAMES: [files: RegExp, names: RegExp][] = [
  [/\.[cm]?[jt]sx?$/i, /^([cm]?[jt]sx?|(java|type)script|node|vue|svelte)$/i],
  [ENDINGS.python, /^(py|i?python3?|pycon)$/i],
  [ENDINGS.go, /^go(lang)?$/i],
  [ENDINGS.rust, /^(rs|rust)\b/i],
  [ENDINGS.java, /^(java|kotlin|groovy)$/i],
];

/** Whether code in a fence of this language could call what the file defines. */
export function isSameLanguage(fence: string, path: string): boolean {
  return FENCE_NAMES.some(([files, names]) => files.test(path) && names.test(fence));
}
