// The message that the repository's settings ask for. Left to itself GitHub would close every issue that it names as fixed.
import { paragraphs } from '../../base/text.ts';
import { defused } from '../../documents/pull/keywords.ts';
import { git } from '../../git/git.ts';
import { forkPoint } from '../../git/history.ts';
import type { MessageRules } from '../../github/merging.ts';
import type { Merge, PullSummary } from '../../github/pulls.ts';
import type { MergeMethod } from '../../github/repository.ts';
import type { CurrentWork } from '../work/current.ts';

interface Commit {
  author: string;
  subject: string;
  body: string;
}

const MAX_LISTED_COMMITS = 100;
const CREDIT = /^(?:Co-authored-by|Signed-off-by):[ \t].+$/gim;

/** Oldest first, without merges and empty commits. */
async function commitsOf({ checkout, baseTip, head }: CurrentWork): Promise<Commit[]> {
  const range = `${await forkPoint(checkout, baseTip, head)}..${head}`;
  const flags = [
    '-z',
    '--reverse',
    '--no-merges',
    '--full-history',
    '--no-show-signature',
    '--format=%an <%ae>%n%s%n%b',
  ];
  const log = await git(checkout, ['log', ...flags, range, '--', ':/']);
  return log
    .split('\0')
    .filter(Boolean)
    .map((entry) => {
      const [author = '', subject = '', ...body] = entry.split('\n');
      return { author, subject, body: body.join('\n') };
    });
}

const withoutCredits = (text: string): string => text.replace(CREDIT, '').trim();

const described = ({ body }: PullSummary): string =>
  body
    .replace(/<!--[\s\S]*?-->/g, '')
    .replace(/\n{3,}/g, '\n\n')
    .trim();

function squashBody(pull: PullSummary, commits: readonly Commit[], headline: string, rules: MessageRules): string {
  if (rules.squashBody === 'BLANK') return '';
  if (rules.squashBody === 'PR_BODY') return described(pull);
  const [only] = commits;
  if (only && commits.length === 1 && only.subject === headline) return withoutCredits(only.body);
  return paragraphs(
    ...commits.slice(-MAX_LISTED_COMMITS).map(({ subject, body }) => paragraphs(`* ${subject}`, withoutCredits(body))),
  );
}

export async function mergeMessage(
  work: CurrentWork,
  pull: PullSummary,
  method: MergeMethod,
  rules: MessageRules,
): Promise<Pick<Merge, 'headline' | 'body'>> {
  if (method === 'rebase') return {};
  const commits = await commitsOf(work);
  // GitHub signs off for whoever merges on its page, but not through its API.
  const user = rules.needsSignOff && (await git(work.checkout, ['var', 'GIT_COMMITTER_IDENT'])).replace(/>.*/, '>');
  const signOff = user ? [`Signed-off-by: ${user}`] : [];
  const titled = (title: string): string => defused(`${title} (#${pull.number})`);
  if (method === 'merge') {
    const body = { PR_TITLE: pull.title, PR_BODY: described(pull), BLANK: '' }[rules.mergeBody];
    const headline = rules.mergeTitle === 'PR_TITLE' ? titled(pull.title) : undefined;
    return { headline, body: defused(paragraphs(body, ...signOff).trim()) };
  }
  const usesCommit = rules.squashTitle === 'COMMIT_OR_PR_TITLE' && commits.length === 1;
  const title = (usesCommit && commits[0]?.subject) || pull.title;
  // The squash is all that is left of the commits, so it carries their credits and sign-offs.
  const named = [
    ...commits.flatMap(({ author }) => (author === commits[0]?.author ? [] : `Co-authored-by: ${author}`)),
    ...commits.flatMap(({ body }) => body.match(CREDIT) ?? []),
    ...signOff,
  ];
  const credits = [...new Map(named.map((line) => [line.toLowerCase(), line])).values()];
  const body = paragraphs(squashBody(pull, commits, title, rules), credits.join('\n'));
  return { headline: titled(title), body: defused(body.trim()) };
}
