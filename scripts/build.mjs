// Bundles the command line and the library into dist/.
import { createHash } from 'node:crypto';
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';

const hash = createHash('sha1');
const sources = readdirSync('src', { recursive: true }).filter((name) => name.endsWith('.ts'));
for (const file of [
  'package.json',
  'scripts/build.mjs',
  ...sources.sort().map((name) => `src/${name}`),
]) {
  hash.update(readFileSync(file));
}
for (const name of existsSync('dist') ? readdirSync('dist') : []) {
  if (name !== 'types') rmSync(`dist/${name}`, { recursive: true });
}

const define = { SOURCE_HASH: JSON.stringify(hash.digest('hex').slice(0, 12)) };
const common = {
  bundle: true,
  platform: 'node',
  target: 'node20',
  mainFields: ['module', 'main'],
  // Large, and needed only to read a source or to embed.
  external: ['unpdf', 'mammoth', 'chardet', 'iconv-lite', '@lat.md/*'],
  logOverride: { 'direct-eval': 'silent' },
  logLevel: 'warning',
};
const script = { ...common, format: 'cjs', define: { ...define, 'import.meta.url': '__url' } };
const ownUrl = "const __url = require('node:url').pathToFileURL(__filename).href;";

// The library imports its dependencies as any package does.
await build({
  ...common,
  define,
  entryPoints: ['src/index.ts'],
  outdir: 'dist',
  format: 'esm',
  splitting: true,
  packages: 'external',
});
await build({
  ...script,
  entryPoints: ['src/cli/launch.ts'],
  outfile: 'dist/cli.cjs',
  banner: { js: ownUrl },
});
chmodSync('dist/cli.cjs', 0o755);

// The command line is one function for src/cli/launch.ts to call. Its modules still start lazily.
const { outputFiles } = await build({
  ...script,
  entryPoints: ['src/cli/main.ts'],
  write: false,
  minifyWhitespace: true,
  minifySyntax: true,
  // gray-matter loads a second YAML parser that it is never allowed to use.
  alias: { 'js-yaml': './scripts/no-js-yaml.cjs' },
});
const code = outputFiles[0].text
  .replaceAll('import("', 'importModule("')
  .replace(
    /[^\0-\x7f]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
writeFileSync(
  'dist/commands.cjs',
  `(function (require, importModule, __filename) {'use strict';${ownUrl}\n${code}\n})`,
);
