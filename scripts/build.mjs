// Bundles the command line and the library into dist/, split so that a command loads only its own code.
import { createHash } from 'node:crypto';
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { build } from 'esbuild';

const hash = createHash('sha1').update(readFileSync('package.json'));
for (const name of readdirSync('src', { recursive: true }).sort()) {
  if (name.endsWith('.ts')) hash.update(readFileSync(`src/${name}`));
}
for (const name of existsSync('dist') ? readdirSync('dist') : []) {
  if (name.endsWith('.js')) rmSync(`dist/${name}`);
}

await build({
  entryPoints: { cli: 'src/cli/main.ts', index: 'src/index.ts' },
  outdir: 'dist',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  mainFields: ['module', 'main'],
  minifyWhitespace: true,
  minifySyntax: true,
  define: { SOURCE_HASH: JSON.stringify(hash.digest('hex').slice(0, 12)) },
  // Large, and needed only to read a source.
  external: ['unpdf', 'mammoth', 'chardet', 'iconv-lite'],
  // gray-matter loads a second YAML parser that it is never allowed to use.
  alias: { 'js-yaml': './scripts/no-js-yaml.cjs' },
  banner: {
    js: "import { createRequire as __createRequire } from 'node:module'; const require = __createRequire(import.meta.url);",
  },
  logOverride: { 'direct-eval': 'silent' },
  logLevel: 'warning',
});
chmodSync('dist/cli.js', 0o755);
