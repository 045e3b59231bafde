#!/usr/bin/env node
import { runScript } from './compiled.js';

const words = process.argv
  .slice(2)
  .filter((word, index, all) => all[index - 1] !== '-C' && word !== '--json');
const command = words.find((word) => /^[a-z][a-z-]{0,20}$/.test(word)) ?? 'help';
runScript('commands', words.includes('--staged') ? `${command}-staged` : command);
