#!/usr/bin/env node
import { runScript, useV8Flag } from './compiled.js';

const words = process.argv
  .slice(2)
  .filter((word, index, all) => all[index - 1] !== '-C' && word !== '--json');
const command = words.find((word) => /^[a-z][a-z-]{0,20}$/.test(word)) ?? 'help';
const inHook =
  command === 'lint' && (words.includes('--staged') || 'GIT_INDEX_FILE' in process.env);
// After a run of long pages V8 guesses that all pages live long, and a lint needs half as much memory again.
if (command === 'lint' && !inHook) useV8Flag('--no-allocation-site-pretenuring');
runScript('commands', inHook ? 'lint-staged' : command);
