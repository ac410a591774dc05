// Rewrites the files that are derived from others. A test fails while one of them is out of date.
import { writeFileSync } from 'node:fs';
import { derivedFiles } from './derived.ts';

for (const [file, content] of await derivedFiles()) writeFileSync(file, content);
