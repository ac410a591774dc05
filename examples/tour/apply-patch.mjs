// An executor with no model in it: it finds its issue's title in the brief, and commits the patch prepared for that issue.
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

const backlog = fileURLToPath(new URL('backlog', import.meta.url));
const brief = readFileSync(0, 'utf8');
const issues = readdirSync(backlog).filter((name) => name.endsWith('.issue.json'));
const titleOf = (name) => JSON.parse(readFileSync(path.join(backlog, name), 'utf8')).title;
// The brief also quotes the subjects of earlier commits, which are the titles of other issues.
const title = /^The issue's title.*\n> (.*)/m.exec(brief)?.[1];
const own = issues.find((name) => titleOf(name) === title);

const { PATHWAYS_ISSUE, PATHWAYS_SOLUTION } = process.env;
const trailers = `Issue-ID: ${PATHWAYS_ISSUE}\nSolution-ID: ${PATHWAYS_SOLUTION}\nTask-ID: T1`;
execFileSync('git', ['apply', '--index', path.join(backlog, own.replace('.issue.json', '.patch'))]);
execFileSync('git', ['commit', '--message', titleOf(own), '--message', trailers]);
