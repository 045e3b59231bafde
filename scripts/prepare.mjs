// Builds the package when it is installed from a checkout or a git URL.
import { execSync } from 'node:child_process';
import { existsSync, lstatSync, mkdirSync, realpathSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';

const inherited = Object.entries(process.env).filter(
  ([name]) => !/^npm_config_(global|location|prefix|omit)$/i.test(name),
);
const run = (command) =>
  execSync(command, { stdio: ['ignore', 2, 2], env: Object.fromEntries(inherited) });

// For `npm install --global git+URL`, npm passes --global on to the install that should fetch the
// build tools. That one fetches nothing, and links this temporary clone where the package belongs.
// It also discards the dependencies unpacked there so far, which is why package.json bundles them.
if (!existsSync('node_modules/esbuild')) run('npm ci --ignore-scripts --include=dev');
const { npm_config_global: isGlobal, npm_config_global_prefix: prefix = '' } = process.env;
const installed = join(
  prefix,
  process.platform === 'win32' ? '' : 'lib',
  'node_modules',
  'vault-tools',
);
const linked = isGlobal && existsSync(installed) && lstatSync(installed).isSymbolicLink();
if (linked && /[\\/]git-clone[^\\/]*$/.test(realpathSync(installed))) {
  unlinkSync(installed);
  mkdirSync(installed);
}

run('node scripts/build.mjs');
run('node node_modules/typescript/bin/tsc -p tsconfig.build.json');
