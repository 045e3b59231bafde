// Writes the pages that are generated from the code. A test fails when they are out of date.
import { writeFileSync } from 'node:fs';
import { generatedPages } from './generated-pages.js';

for (const [path, text] of Object.entries(await generatedPages())) writeFileSync(path, text);
