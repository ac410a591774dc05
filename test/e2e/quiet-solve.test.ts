import assert from 'node:assert/strict';
import { test } from 'node:test';
import { call, converse } from '../support/claude.ts';
import { hostedSandbox } from '../support/hosted.ts';

const PROSE = '{"summary":"The client\\u0027s uploads are tried again.","requirements":[]}';
const settings = 'checks: ["grep -q retry src/a.js"]\nreview:\n  poll_seconds: 0.01\n';

// Nobody can answer a prompt here. So each one shows as a denial, but for those that `allow` answers in advance.
test('in the default permission mode, a solve asks only to load its two skills, and then to land', async () => {
  const { sandbox, hub, repo } = await hostedSandbox({ settings });
  repo.addIssue({ title: 'Retry uploads', body: 'An upload fails for good in src/a.js:1.' });
  const worktree = sandbox.path('.worktrees/tray-1-retry-uploads');
  const bash = (command) => call('Bash', { command });
  const edit = (content) => call('Write', { file_path: `${worktree}/src/a.js`, content });
  const pushFix = 'git commit -qam Mend && pathways pr gate && pathways pr open';
  const checked = [];
  const answer = () => {
    const [pull] = repo.pulls;
    const head = repo.headOf(pull);
    if (checked.includes(head)) return;
    repo.addCheck(head, checked.push(head) === 1 ? { conclusion: 'FAILURE', log: '##[error]expected 3 tries' } : {});
    if (checked.length === 2)
      repo.addThread(pull, { comments: [{ author: 'reviewer', permission: 'write', body: 'Back off?' }] });
  };
  hub.before('ReadChecks', () => void answer(), { times: 99 });

  const { results, requests, denials } = await converse(sandbox, {
    prompt: 'solve #1',
    allow: ['Skill', 'Write', 'Bash(git commit *)'],
    script: {
      main: [
        call('Skill', { skill: 'pathways:solving' }),
        bash("pathways start '#1'"),
        bash(`cd ${worktree}`),
        call('Read', { file_path: `${worktree}/src/a.js` }),
        edit('retry\n'),
        bash("git commit -qam Retry && pathways journal add 'Retry here' --why 'Callers cannot' && pathways pr gate"),
        call('Agent', {
          subagent_type: 'pathways:reviewer',
          prompt: `REVIEW ${worktree}`,
          description: 'Review',
          run_in_background: false,
        }),
        call('Skill', { skill: 'pathways:getting-green' }),
        bash('pathways pr report'),
        bash(`pathways pr open --prose '${PROSE}' && pathways pr watch`),
        edit('retry 3 times\n'),
        bash(`${pushFix} && pathways pr watch && pathways pr status`),
        edit('retry 3 times, backing off\n'),
        () =>
          bash(
            `${pushFix} --prose '${PROSE}' && pathways pr reply --replies '[{"thread":"${repo.pulls[0].threads[0].id}","body":"Done."}]' && pathways pr watch`,
          ),
        bash('pathways pr ready'),
        bash('pathways pr merge'),
        bash('pathways accept --why x'),
      ],
      'REVIEW /': [
        bash('pathways pr review ask --reviewer agent'),
        ([brief]) => bash(`echo '[]' | ${/pathways pr review record.*/.exec(brief.text)[0]}`),
      ],
    },
  });
  assert.match(requests[0].text, /"solve #123" or "work on" with an issue URL\. Not for a quick fix/);
  assert.deepEqual(
    denials.map(({ tool_input }) => tool_input.command),
    ['pathways pr ready', 'pathways pr merge', 'pathways accept --why x'],
  );
  assert.deepEqual(
    results.filter(({ isError }) => isError),
    results.slice(-3),
  );
  assert.match(results.at(-4).text, /Next: ready/);
  assert.match(repo.pulls[0].body, /The client's uploads[\s\S]*Reviewed by an AI agent: no findings/);
});
