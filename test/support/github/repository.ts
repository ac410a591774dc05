import { execFileSync } from 'node:child_process';
import path from 'node:path';
import { addRun } from './actions.ts';
import { newId, now, tick } from './clock.ts';

const CLOSING = /\b(?:close[sd]?|fix(?:e[sd])?|resolve[sd]?):?\s+([\w.-]+\/[\w.-]+)?#(\d+)/gi;

/** One repository's state, as plain values that a test may read and change, over a bare git repository. */
export class Repository {
  id = newId('R');
  defaultBranch = 'main';
  mergeMethods = ['squash', 'merge', 'rebase'];
  issues = [];
  pulls = [];
  labels = [];
  rulesets = [];
  /** By commit id. */
  checks = {};
  /** By branch, from branch protection and from rulesets. */
  requiredChecks = {};
  ruledChecks = {};
  requiresReview = false;
  runs = [];
  /** Rules of a ruleset for every branch, beside its required checks, as `{type, parameters}`. */
  rules = [];
  /** The pull requests in the merge queue. Not set where there is no queue. */
  queue = undefined;
  /** As GitHub's schema names them. */
  settings = {
    squashMergeCommitTitle: 'PR_TITLE',
    squashMergeCommitMessage: 'COMMIT_MESSAGES',
    mergeCommitTitle: 'MERGE_MESSAGE',
    mergeCommitMessage: 'PR_TITLE',
    webCommitSignoffRequired: false,
    deleteBranchOnMerge: false,
  };
  formerSlugs = [];
  /** What is refused: set any to true. */
  refuses = { drafts: false, rulesets: false, checks: false, permissions: false, access: false };
  lastNumber = 0;

  constructor(hub, { owner, name, parent }) {
    Object.assign(this, { hub, owner, name, parent, slug: `${owner}/${name}` });
    this.url = `https://github.com/${this.slug}`;
    this.bare = path.join(hub.sandbox.scratch, 'github', owner, `${name}.git`);
    /** By login: admin, maintain, write, triage or read. Anyone else can read. */
    this.permissions = { [hub.viewer]: 'admin' };
    if (parent) hub.sandbox.git('clone', '--quiet', '--bare', parent.bare, this.bare);
    else hub.sandbox.git('init', '--quiet', '--bare', '--initial-branch=main', this.bare);
  }

  git(...args) {
    return execFileSync('git', args, {
      cwd: this.bare,
      env: this.hub.sandbox.env,
      encoding: 'utf8',
      stdio: 'pipe',
    }).trim();
  }

  /** Gives `undefined` where git fails. */
  ask(...args) {
    try {
      return this.git(...args);
    } catch {
      return undefined;
    }
  }

  /** The old name still leads here. */
  rename(name) {
    this.formerSlugs.push(this.slug);
    Object.assign(this, { name, slug: `${this.owner}/${name}`, url: `https://github.com/${this.owner}/${name}` });
  }

  tip(branch) {
    return this.ask('rev-parse', '--verify', `refs/heads/${branch}`);
  }

  issue(number) {
    return this.issues.find((issue) => issue.number === number);
  }

  pull(number) {
    return this.pulls.find((pull) => pull.number === number);
  }

  canPush(login) {
    return ['admin', 'maintain', 'write'].includes(this.permissions[login]);
  }

  findLabel(name) {
    return this.labels.find((label) => label.name.toLowerCase() === name.toLowerCase());
  }

  addLabel({ name, color = 'ededed', description = '' }) {
    return this.#keep(this.labels, 'Label', { name, color, description });
  }

  addIssue(fields = {}) {
    const defaults = { edits: [], parent: undefined, blockedBy: [] };
    return this.#keep(this.issues, 'Issue', { ...defaults, ...this.#numbered('issues', fields) });
  }

  /** `head` must be pushed. The first `unknownFor` reads of its mergeability say UNKNOWN. */
  addPull(fields) {
    const defaults = { base: this.defaultBranch, headRepo: this, isDraft: false, unknownFor: 0 };
    const lists = { reviews: [], threads: [], requestedReviewers: [] };
    const pull = this.#keep(this.pulls, 'PullRequest', { ...defaults, ...lists, ...this.#numbered('pull', fields) });
    pull.headOid = this.fetchHead(pull);
    return pull;
  }

  /** `subject` is an issue, a pull request or a review thread. `permission` is given to the author. */
  addComment(subject, { body, author = this.hub.viewer, permission, editor }) {
    if (permission) this.permissions[author] = permission;
    const kind = subject.kind === 'PullRequestReviewThread' ? 'PullRequestReviewComment' : 'IssueComment';
    const url = `${subject.url}#issuecomment-${tick()}`;
    return this.#keep(subject.comments, kind, { url, body, author, editor, createdAt: now(), reactions: [] });
  }

  /** Saves a body, and keeps the history as GitHub does. */
  editBody(issue, body, editor = this.hub.viewer) {
    if (body === issue.body) return;
    if (!issue.edits.length) issue.edits.push({ body: issue.body, editor: issue.author, editedAt: issue.createdAt });
    issue.edits.unshift({ body, editor, editedAt: now() });
    issue.body = body;
  }

  addReview(
    pull,
    { author = 'reviewer', state = 'APPROVED', body = '', permission = 'write', commitOid = this.headOf(pull) } = {},
  ) {
    this.permissions[author] = permission;
    pull.requestedReviewers = pull.requestedReviewers.filter((login) => login !== author);
    return this.#keep(pull.reviews, 'PullRequestReview', { author, state, body, commitOid, submittedAt: now() });
  }

  addThread(pull, { comments = [{ body: 'Why?', author: 'reviewer', permission: 'write' }], ...fields } = {}) {
    const defaults = { url: pull.url, path: 'README.md', line: 1, isResolved: false, isOutdated: false, comments: [] };
    const thread = this.#keep(pull.threads, 'PullRequestReviewThread', { ...defaults, ...fields });
    for (const comment of comments) this.addComment(thread, comment);
    return thread;
  }

  /** A job of GitHub Actions. With `conclusion: null` it is still running. An annotation is `{path, line, message}`. */
  addCheck(oid, fields = {}) {
    const defaults = {
      name: 'test',
      conclusion: 'SUCCESS',
      workflow: 'CI',
      summary: null,
      annotations: [],
      log: undefined,
    };
    const { workflow } = { ...defaults, ...fields };
    const run =
      fields.run ??
      this.runs.findLast((one) => one.oid === oid && one.workflow === workflow) ??
      addRun(this, oid, { workflow });
    this.checks[oid] ??= [];
    return this.#keep(this.checks[oid], 'CheckRun', { ...defaults, run, jobId: 2 ** 35 + tick(), ...fields });
  }

  addStatus(oid, { name, state = 'SUCCESS', description = null }) {
    this.checks[oid] ??= [];
    return this.#keep(this.checks[oid], 'StatusContext', { context: name, state, description, createdAt: now() });
  }

  /** The head branch's tip, with its commits brought over if it is in a fork. */
  fetchHead({ head, headRepo }) {
    const oid = headRepo.tip(head);
    if (oid && headRepo !== this) this.git('fetch', '--quiet', headRepo.bare, `refs/heads/${head}`);
    return oid;
  }

  /** An open pull request follows its branch. */
  headOf(pull) {
    if (pull.state === 'OPEN') pull.headOid = this.fetchHead(pull) ?? pull.headOid;
    return pull.headOid;
  }

  /** The tree that merging would give, or `undefined` on a conflict. */
  mergedTree(pull) {
    return this.ask('merge-tree', '--write-tree', `refs/heads/${pull.base}`, this.headOf(pull));
  }

  /** A rebase lands as one commit, like a squash. */
  merge(pull, { method = 'squash', headline = `${pull.title} (#${pull.number})`, body } = {}) {
    const [base, head] = [this.tip(pull.base), this.headOf(pull)];
    const parents = (method === 'merge' ? [base, head] : [base]).flatMap((oid) => ['-p', oid]);
    const message = `${headline}\n\n${body ?? this.git('log', '--format=%B', `${base}..${head}`)}`;
    pull.mergeOid = this.git('commit-tree', this.mergedTree(pull), ...parents, '-m', message);
    this.git('update-ref', `refs/heads/${pull.base}`, pull.mergeOid);
    Object.assign(pull, { state: 'MERGED', mergedAt: now() });
    this.queue &&= this.queue.filter((other) => other !== pull);
    if (this.settings.deleteBranchOnMerge && pull.headRepo === this) {
      this.git('update-ref', '-d', `refs/heads/${pull.head}`);
      for (const other of this.pulls) if (other.state === 'OPEN' && other.base === pull.head) other.base = pull.base;
    }
    if (pull.base !== this.defaultBranch) return;
    const landed = this.git('log', '--format=%B', `${base}..${pull.mergeOid}`);
    for (const [, slug = this.slug, number] of `${pull.body}\n${landed}`.matchAll(CLOSING)) {
      const issue = this.hub.findRepository(slug)?.issue(Number(number));
      if (issue) Object.assign(issue, { state: 'CLOSED', stateReason: 'COMPLETED' });
    }
  }

  #numbered(folder, { labels = [], ...fields }) {
    const number = ++this.lastNumber;
    const defaults = {
      title: 'Untitled',
      body: '',
      state: 'OPEN',
      author: this.hub.viewer,
      assignees: [],
      comments: [],
      timeline: [],
      reactions: [],
    };
    const names = labels.map((name) => (this.findLabel(name) ?? this.addLabel({ name })).name);
    return { ...defaults, number, url: `${this.url}/${folder}/${number}`, createdAt: now(), labels: names, ...fields };
  }

  #keep(list, kind, fields) {
    const record = { id: newId(kind), kind, ...fields };
    // Hidden, so that a failed assertion prints the record and not the whole server.
    Object.defineProperty(record, 'repo', { value: this });
    this.hub.nodes.set(record.id, record);
    list.push(record);
    return record;
  }
}
