#!/usr/bin/env node
import { runScript, useV8Flag } from './compiled.js';

const words = process.argv
  .slice(2)
  .filter((word, index, all) => !/^(-C|--vault)$/.test(all[index - 1] ?? '') && word !== '--json');
const command = words.find((word) => /^[a-z][a-z-]{0,20}$/.test(word)) ?? 'help';
const inHook =
  command === 'lint' && (words.includes('--staged') || 'GIT_INDEX_FILE' in process.env);
// After a run of long pages V8 guesses that all pages live long, and a lint needs half as much memory again.
if (command === 'lint' && !inHook) useV8Flag('--no-allocation-site-pretenuring');
const event = words.find((word) => /^(stop|[a-z]+(-[a-z]+){1,2})$/.test(word)) ?? '';
// An agent waits for its hooks, and takes the status 2 of a wrong call for a refusal.
if (command === 'hook' && !words.some((word) => /^(-h|--help)$/.test(word)))
  runScript(event === 'pre-tool-use' ? 'guard' : 'hook', `hook-${event}`);
else runScript('commands', inHook ? 'lint-staged' : command);
