// Bundles the command line and the library into dist/.
import { createHash } from 'node:crypto';
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import * as esbuild from 'esbuild';
import { licencesOf, packageOf } from './licences.mjs';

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

const bundled = new Set();
async function build(options) {
  const result = await esbuild.build({ ...options, metafile: true });
  for (const file of Object.keys(result.metafile.inputs)) bundled.add(file);
  return result;
}

const SECRET_RULES = '@secretlint/secretlint-rule-preset-recommend';
const define = { SOURCE_HASH: JSON.stringify(hash.digest('hex').slice(0, 12)) };
const common = {
  bundle: true,
  platform: 'node',
  target: 'node20',
  mainFields: ['module', 'main'],
  // Large, and needed only to read a source, to embed or to index code.
  external: ['unpdf', 'mammoth', 'chardet', 'iconv-lite', '@lat.md/*', '@vscode/*'],
  // Built in, because the package asks for a newer Node than its rules need.
  alias: { [SECRET_RULES]: `./node_modules/${SECRET_RULES}/module/index.js` },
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
await build({
  entryPoints: ['app.ts', 'app.css', 'index.html', 'icon.svg'].map((name) => `src/web/${name}`),
  outdir: 'dist/web',
  bundle: true,
  minify: true,
  format: 'esm',
  target: 'es2022',
  loader: { '.html': 'copy', '.svg': 'copy' },
  logLevel: 'warning',
});
await build({ ...script, entryPoints: ['src/git/deputy-main.ts'], outfile: 'dist/deputy.cjs' });
chmodSync('dist/cli.cjs', 0o755);

// gray-matter loads a second YAML parser that it is never allowed to use.
const alias = { ...common.alias, 'js-yaml': './scripts/no-js-yaml.cjs' };
await build({
  ...script,
  alias,
  entryPoints: ['src/vault/parse-worker.ts'],
  outfile: 'dist/worker.cjs',
  banner: { js: ownUrl },
  minifyWhitespace: true,
});

/** These are in the command line's own script. Every other package is a part, loaded when it is needed. */
const BUILT_IN = ['commander', 'fastest-levenshtein', 'minisearch', 'stemmer'];
const { dependencies, devDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const partOf = (name) => name.replace('@', '').replace('/', '-');
/** For each package, the paths by which it is imported. They share one part, and so their state. */
const parts = new Map();
const splitByDependency = {
  name: 'parts',
  setup(bundler) {
    bundler.onResolve({ filter: /^part:/ }, ({ path }) => ({ path, external: true }));
    bundler.onResolve({ filter: /^[a-z@]/ }, ({ path }) => {
      const name = packageOf(path);
      const apart =
        name in { ...dependencies, ...devDependencies } &&
        ![...BUILT_IN, ...common.external].some(
          (own) => name === own || name.replace(/\/.*/, '/*') === own,
        );
      return apart ? { path, namespace: 'part' } : undefined;
    });
    bundler.onLoad({ filter: /./, namespace: 'part' }, ({ path }) => {
      const name = packageOf(path);
      parts.set(name, (parts.get(name) ?? new Set()).add(path));
      const part = `part:${partOf(name)}`;
      return { contents: `export * from '${part}'; export { default } from '${part}';` };
    });
  },
};

/** Each script is one function for src/cli/compiled.ts to call. Its modules still start lazily. */
async function writeScript(name, options) {
  const { outputFiles } = await build({
    ...script,
    ...options,
    write: false,
    minifyWhitespace: true,
    minifySyntax: true,
  });
  const code = outputFiles[0].text
    .replaceAll('import("', 'importModule("')
    .replace(
      /[^\0-\x7f]/g,
      (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
    );
  const own = code.includes('__url') ? ownUrl : '';
  writeFileSync(
    `dist/${name}.cjs`,
    `(function (require, importModule, __filename, module) {'use strict';${own}\n${code}\n})`,
  );
}

// An agent waits for the guard before every edit. Its script has no other hook's code, and the
// rules, which it seldom needs, are in a part that is compiled on the runs that do.
const guardAlone = {
  name: 'guard',
  setup(bundler) {
    const others = /\/(context|after-tool|write-back|background|operation|remote)\.js$/;
    bundler.onResolve({ filter: others }, ({ path }) => ({ path, external: true }));
    bundler.onResolve({ filter: /\/proposed\.js$/ }, ({ path }) => ({ path, namespace: 'rules' }));
    bundler.onLoad({ filter: /./, namespace: 'rules' }, () => ({
      contents: "export * from 'part:guard';",
    }));
  },
};
for (const [name, entry, ...plugins] of [
  ['hook', 'agents/main.ts'],
  ['guard', 'agents/main.ts', guardAlone],
  ['part-guard', 'governance/lint/proposed.ts'],
])
  await writeScript(name, {
    entryPoints: [`src/${entry}`],
    plugins: [...plugins, splitByDependency],
  });
await writeScript('commands', { entryPoints: ['src/cli/main.ts'], plugins: [splitByDependency] });
for (const [name, paths] of parts) {
  const loads = [...paths].sort().map((path) => `require('${path}')`);
  const exported = loads.length > 1 ? `{ ...${loads.join(', ...')} }` : loads[0];
  const stdin = { contents: `module.exports = ${exported};`, resolveDir: '.' };
  await writeScript(`part-${partOf(name)}`, { stdin, alias });
}
writeFileSync('dist/LICENSES.txt', licencesOf(bundled));
