import { startGitHub } from './github/index.ts';
import { Sandbox } from './sandbox.ts';

/** A repository that is set up for Pathways, with a stand-in for GitHub as its origin. */
export async function hostedSandbox({ settings = '', files = { 'src/a.js': 'one\ntwo\n' } } = {}) {
  const sandbox = new Sandbox({ settings: `prefixes:\n  acme/tray: TRAY\n${settings}`, files });
  const hub = await startGitHub(sandbox);
  return { sandbox, hub, repo: hub.repo };
}

export const assessmentOf = (fact, question = 'None') => `### Ship-readiness assessment
**TL;DR.** We found that \`${fact}\`.
**Confidence:** root cause H · proposed fix M · verification L
**Recommend:** dig deeper

#### [DECIDE] questions for the user
- ${question}

#### Verified
- ✅ ${fact} — src/a.js:1

#### Unverified / risks
None

<details><summary>Full research notes (click to expand)</summary>

Notes.

</details>
`;
