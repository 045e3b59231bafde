// Runs the bundled scripts from V8's compiled form of them. Compiling afresh would cost the hook
// more than all its checks, and Node 20 keeps no such cache by itself.
import { createHash, randomBytes } from 'node:crypto';
import { mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Script } from 'node:vm';
import { remembered } from '../collections.js';
import { BUILD_ID } from '../package.js';

/** The first few runs each add the functions that they happened to need. */
const LEARNING_RUNS = 4;
const HEADER_BYTES = 21;
/** How scripts/build.mjs marks a dependency that has a script of its own. */
const PART = 'part:';

type Bundle = (
  load: (name: string) => unknown,
  importModule: (name: string) => Promise<unknown>,
  file: string,
  module: { exports: unknown },
) => void;

const { XDG_CACHE_HOME, LOCALAPPDATA, HOME } = process.env;
const userCache = XDG_CACHE_HOME ?? LOCALAPPDATA ?? (HOME && join(HOME, '.cache'));
// A package installed for all users cannot be written to.
const folders = [
  join(__dirname, 'compiled'),
  ...(userCache ? [join(userCache, 'vault-tools')] : []),
];

const learning: (() => void)[] = [];
process.once('exit', (status) => status < 2 && learning.forEach((keep) => keep()));

let flags = '';

/** Before any script runs, because compiled code holds only under the flags that it was made with. */
export function useV8Flag(flag: string): void {
  (requirePart('node:v8') as typeof import('node:v8')).setFlagsFromString(flag);
  flags += flag;
}

/** Returns the script's exports. Each `use` of it keeps only the functions that it needs. */
export function runScript(name: string, use = name): unknown {
  const filename = join(__dirname, `${name}.cjs`);
  const key = `${BUILD_ID}-${process.version}-${process.arch}-${use}${flags}`;
  const places = folders.map((folder) => join(folder, key));
  const stored = places.flatMap(load).at(-1);
  const script = new Script(readFileSync(filename, 'latin1'), {
    filename,
    cachedData: stored?.code,
  });
  const runs = stored && !script.cachedDataRejected ? stored.runs : 0;
  if (runs < LEARNING_RUNS)
    learning.push(() => places.some((file) => save(file, script, runs + 1)));
  const module = { exports: {} };
  (script.runInThisContext() as Bundle)(requirePart, (name) => import(name), filename, module);
  return module.exports;
}

/** A part runs once, as a module does, however many scripts ask for it. */
const parts = new Map<string, unknown>();

function requirePart(name: string): unknown {
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  if (!name.startsWith(PART)) return require(name);
  return remembered(parts, name, () => runScript(`part-${name.slice(PART.length)}`));
}

function checksum(code: Buffer): Buffer {
  return createHash('sha1').update(code).digest();
}

function load(file: string): { code: Buffer; runs: number }[] {
  try {
    const stored = readFileSync(file);
    const code = stored.subarray(HEADER_BYTES);
    // V8 trusts what it is given, and would crash on a damaged file.
    return checksum(code).equals(stored.subarray(1, HEADER_BYTES))
      ? [{ code, runs: stored[0] ?? 0 }]
      : [];
  } catch {
    return [];
  }
}

function save(file: string, compiled: Script, runs: number): boolean {
  const temporary = `${file}.${randomBytes(4).toString('hex')}`;
  try {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(temporary, '');
    const code = compiled.createCachedData();
    writeFileSync(temporary, Buffer.concat([Buffer.of(runs), checksum(code), code]));
    renameSync(temporary, file);
    return true;
  } catch {
    return false;
  }
}
