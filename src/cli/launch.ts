#!/usr/bin/env node
// Starts the bundled command line from V8's compiled form of it. Compiling the bundle afresh
// would cost the hook more than all its checks, and Node 20 keeps no such cache by itself.
import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Script } from 'node:vm';
import { BUILD_ID } from '../package.js';

/** The first few runs of a command each add the functions that they happened to need. */
const LEARNING_RUNS = 4;
const HEADER_BYTES = 21;

const bundle = join(__dirname, 'commands.cjs');
const words = process.argv
  .slice(2)
  .filter((word, index, all) => all[index - 1] !== '-C' && word !== '--json');
const command = words.find((word) => /^[a-z][a-z-]{0,20}$/.test(word)) ?? 'help';
const name = `${BUILD_ID}-${process.version}-${process.arch}-${command}${words.includes('--staged') ? '-staged' : ''}`;
const { XDG_CACHE_HOME, LOCALAPPDATA, HOME } = process.env;
const userCache = XDG_CACHE_HOME ?? LOCALAPPDATA ?? (HOME && join(HOME, '.cache'));
// A package installed for all users cannot be written to.
const places = [
  join(__dirname, 'compiled', name),
  ...(userCache ? [join(userCache, 'vault-tools', name)] : []),
];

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
  const temporary = `${file}.${process.pid}`;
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

const stored = places.flatMap(load).at(-1);
const script = new Script(readFileSync(bundle, 'latin1'), {
  filename: bundle,
  cachedData: stored?.code,
});
const runs = stored && !script.cachedDataRejected ? stored.runs : 0;
if (runs < LEARNING_RUNS) {
  process.once('exit', (status) => {
    if (status < 2) places.some((file) => save(file, script, runs + 1));
  });
}

type Bundle = (
  load: NodeJS.Require,
  importModule: (name: string) => Promise<unknown>,
  file: string,
) => void;
(script.runInThisContext() as Bundle)(require, (module) => import(module), bundle);
