import { inRaw } from '../vault/layout.js';

const CODE =
  /\.(sh|bash|zsh|fish|ps1|bat|py|rb|pl|php|lua|r|[cm]?[jt]sx?|vue|svelte|go|rs|java|kts?|scala|swift|dart|cs|[ch]|[ch]pp|cc|m|exs?|erl|hs|clj|jl|zig|sql|tf)$/i;

/** Code that the vault's own people write. Obsidian's plugins and dependencies are not theirs. */
export function isCode(path: string): boolean {
  return CODE.test(path) && !inRaw(path) && !/(^|\/)(\.obsidian|node_modules)\//.test(path);
}
