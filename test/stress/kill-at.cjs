/* global require */
/* eslint-disable @typescript-eslint/no-require-imports */
// Preloaded into the tool. Once it holds the lock, kills it just before its KILL_AT-th step:
// a rename, a removal or a git command.
const children = require('node:child_process');
const fs = require('node:fs');

let steps;
for (const [module, name] of [
  [fs, 'renameSync'],
  [fs, 'rmSync'],
  [children, 'spawn'],
]) {
  const original = module[name];
  module[name] = (...args) => {
    const reads =
      name === 'spawn' && /^(ls-|rev-parse|cat-file|status|config|merge-base|log)/.test(args[1][0]);
    const idle =
      reads || (name === 'rmSync' && !fs.existsSync(args[0])) || /cache|compiled/.test(args[0]);
    if (steps !== undefined && !idle && ++steps === Number(process.env.KILL_AT))
      process.kill(process.pid, 'SIGKILL');
    if (name === 'renameSync' && args[1].endsWith('lock')) steps ??= 0;
    return original(...args);
  };
}
