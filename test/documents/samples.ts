// Sound documents for tests to break, and the means to lint them without a process.
import assert from 'node:assert/strict';
import { normalise } from '../../lib/base/text.ts';
import { judgeDiagrams } from '../../lib/documents/diagrams/judge.ts';
import { inspect, kindByPath, toFindings } from '../../lib/documents/lint.ts';
import { parseDiagram } from '../../lib/mermaid/parser.ts';

export const SURVEY_FILE = 'docs/pathways.html';
export const ADR_FILE = 'docs/adr/TRAY-42-fix-auth-race.md';

export const card = (id) => `<div class="proposal"><h4>Check it <span class="badge cheap">cheap</span></h4>
<pre class="mermaid">flowchart TD
  read --> check</pre>
<div class="tradeoffs"><div><h5>pros</h5>Small</div><div><h5>cons</h5>Slower</div></div>
<p class="closes">Closes: ${id}</p></div>`;

export const row = (id) =>
  `<tr class="bad"><td class="pid">${id}</td><td><span class="swatch bad"></span>Broken</td><td>Silent</td></tr>`;

export const area = (id) => `<section class="page" id="${id}">
<h2>Cold start</h2>
<div class="problem"><h3>Problem</h3>
<pre class="mermaid">flowchart LR
  read --> crash:::bad</pre>
<table><tr><th>ID</th><th>State</th><th>Smell</th></tr>
${row(`${id.toUpperCase()}-1`)}
</table></div>
<div class="proposals"><h3>Proposals</h3>
${card(`${id.toUpperCase()}-1`)}
</div></section>`;

export const surveyOf = (ids) => `<!doctype html>
<nav class="sidebar">${['overview', ...ids, 'cross'].map((id) => `<a href="#${id}">${id}</a>`).join(' ')}</nav>
<section class="page active" id="overview"><div class="legend">Colours</div></section>
${ids.map(area).join('\n')}
<section class="page" id="cross">Links</section>
`;

export const SURVEY = surveyOf(['boot']);

export const mermaid = (source) => `\`\`\`mermaid\n${source}\n\`\`\``;

export const ADR = `# TRAY-42 Fix Auth Race

- **Status:** Proposed
- **Closes:** #42
- **Date:** 2026-12-21

## Problem

Two callers refresh at once.

${mermaid('flowchart LR\n  caller --> refresh')}

| ID | State | Smell |
|----|-------|-------|
| TRAY-42.1 | 🔴 Broken | A token is lost |
| TRAY-42.2 | 🟡 Leaky | A refresh is wasted |

## Proposals

### Proposal A — Share it \`[cheap]\`

${mermaid('flowchart TD\n  caller --> pending')}

| Pros | Cons |
|---|---|
| Small | Shared failure |

**Closes:** TRAY-42.1, TRAY-42.2

**Recommended:** A, because it is small.
`;

const list = (items, marker = '') => items.map((item) => `- ${marker}${item}`).join('\n');

export function assessment({
  summary = 'Found it.',
  decide = [],
  verified = [],
  risks = [],
  more = '',
  notes = 'A dead end.',
} = {}) {
  return `### Ship-readiness assessment
**TL;DR.** ${summary}
**Confidence:** root cause H · proposed fix M · verification L
**Recommend:** ship

#### [DECIDE] questions for the user
${list(decide)}

#### Verified
${list(verified, '✅ ')}

#### Unverified / risks
${list(risks, '⚠️ ')}

${more}

<details><summary>Full research notes (click to expand)</summary>

${notes}

</details>
`;
}

/** Fails where `from` is not there, so that no case can pass by changing nothing. */
export function swap(text, from, to) {
  const changed = text.replace(from, to);
  assert.notEqual(changed, text, `${from} is not in the sample`);
  return changed;
}

export function lineOf(text, marker) {
  assert.ok(text.includes(marker), `${marker} is not in the text`);
  return text.slice(0, text.indexOf(marker)).split('\n').length;
}

/** Gives nothing for a document that is not ours. */
export async function lint(raw, file, prefixes = ['TRAY']) {
  const text = normalise(raw);
  const place = { file, prefixes, isSurveyHome: file === SURVEY_FILE };
  const { isOurs, faults, diagrams } = await inspect(kindByPath(file), text, place);
  return isOurs ? toFindings([...faults, ...(await judgeDiagrams(diagrams, parseDiagram))], text, file) : undefined;
}

export const brief = (findings) => findings?.map(({ severity, rule, line }) => `${severity} ${rule} ${line}`);
