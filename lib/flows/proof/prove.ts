// `pathways prove`: a verdict on any branch, with no set-up, issue or queue.
import path from 'node:path';
import { Refusal } from '../../base/errors.ts';
import { count } from '../../base/text.ts';
import { contentAt } from '../../git/files.ts';
import { askGit } from '../../git/git.ts';
import { defaultBranch, newestTipOf } from '../../git/history.ts';
import { treeOf } from '../../git/merging.ts';
import { branchNote, commitOf, currentBranch } from '../../git/refs.ts';
import type { CommandRun } from '../../planning/receipt.ts';
import type { Concern, Outcome } from '../../proof/proof.ts';
import { type Ruling, rule } from '../../proof/ruling.ts';
import { someOf } from '../../proof/wording.ts';
import { OWN_SETTINGS, type Settings } from '../../settings/settings.ts';
import { hasOwnSettings } from '../../settings/sources.ts';
import { fileNameFor } from '../../store/files.ts';
import type { Project } from '../project.ts';
import { uncommittedWork } from '../worktrees/uncommitted.ts';
import { acceptanceOf } from './acceptance.ts';
import { type Bench, passOrHold } from './bench.ts';
import { readChange } from './change.ts';
import { type Depth, revertEach } from './deep.ts';
import { check, gatherEvidence } from './judge.ts';
import { proposalsAt } from './proposals.ts';
import { roomsOf } from './rooms.ts';
import { rulesFor, settingsChangedBy, settingsConcerns } from './rules.ts';

interface ProveOptions {
  base?: string;
  /** The time to spend on undoing each source file in turn. */
  deepMs?: number;
  fresh?: boolean;
}

export interface Proof extends Omit<Ruling, 'objections'> {
  branch?: string;
  base: string;
  commit: string;
  tree: string;
  /** Where the checks come from. */
  settings: 'settings' | 'proposed';
  commands: CommandRun[];
  red: Outcome;
  kept: Outcome;
  /** Why a check failed. */
  failure?: string[];
  deep?: Depth;
  log?: string;
}

interface Span {
  branch?: string;
  head: string;
  base: string;
  /** Where the branch left its base. */
  fork: string;
}

async function spanOf({ layout: { checkout } }: Project, named?: string): Promise<Span> {
  const [branch, head] = await Promise.all([currentBranch(checkout), commitOf(checkout, 'HEAD')]);
  if (!head)
    throw new Refusal('This repository has no commit to prove.', {
      next: 'Commit the work, then run the command again.',
    });
  const noted = branch && (await branchNote(checkout, branch, 'base'));
  const tipOfName = async (name: string): Promise<string | undefined> =>
    (await newestTipOf(checkout, name)) ?? commitOf(checkout, name);
  const base = named ?? (noted && (await tipOfName(noted)) ? noted : (await defaultBranch(checkout))?.name);
  const tip = base && (await tipOfName(base));
  const unshallow = 'In a shallow clone, first run: git fetch --unshallow';
  if (!base || !tip)
    throw new Refusal(`There is no branch or commit ${base ?? 'to compare with'}.`, {
      next: `Name the base with --base. ${unshallow}`,
    });
  const fork = await askGit(checkout, ['merge-base', tip, head]);
  if (!fork)
    throw new Refusal(`${base} shares no history with this commit.`, {
      next: `Name another base with --base. ${unshallow}`,
    });
  if (fork === head)
    throw new Refusal(`${branch ?? 'HEAD'} has no commit that ${base} lacks, so there is nothing to prove.`, {
      next: 'Commit the work on a branch, or name an earlier base, as in: pathways prove --base HEAD~1',
    });
  return { branch, head, base, fork };
}

async function hasSettings(project: Project, { fork, head }: Span): Promise<boolean> {
  const changed = await settingsChangedBy(project, fork, head);
  const isThere = async (file: string): Promise<boolean> =>
    changed.includes(file)
      ? (await contentAt(project.root, fork, file)) !== undefined
      : hasOwnSettings(project.root, file);
  return (await Promise.all(OWN_SETTINGS.map(isThere))).includes(true);
}

/** The base says what the checks are, and the change what to install. */
async function withProposals(project: Project, { fork, head }: Span, rules: Settings): Promise<Settings> {
  const [old, current] = await Promise.all([proposalsAt(project, fork), proposalsAt(project, head)]);
  const firstOf = <T>(...lists: T[][]): T[] => lists.find(({ length }) => length > 0) ?? [];
  return {
    ...rules,
    checks: firstOf(rules.checks, old.checks, current.checks),
    setup: firstOf(rules.setup, current.setup),
    copy: firstOf(rules.copy, old.copy),
  };
}

async function baseConcerns(bench: Bench, { base, fork }: Span): Promise<Concern[]> {
  const [failure] = (await passOrHold(bench, fork, bench.settings.checks, { purpose: 'base' })).failures;
  const message = `\`${failure?.run.command}\` fails on ${base} as well, so this change may not be the cause. See: pathways doctor --checks`;
  return failure ? [{ kind: 'failing-base', files: [], message }] : [];
}

const depthConcerns = ({ untested }: Depth): Concern[] =>
  untested.length > 0
    ? [
        {
          kind: 'untested-file',
          files: untested,
          message: `No test fails when the change to ${someOf(untested)} is undone.`,
        },
      ]
    : [];

export async function prove(project: Project, options: ProveOptions): Promise<Proof> {
  const span = await spanOf(project, options.base);
  const { branch, head, base, fork } = span;
  const [rules, isSetUp] = await Promise.all([
    rulesFor(project, fork, head, { orNone: true }),
    hasSettings(project, span),
  ]);
  const settings: Settings = { ...(isSetUp ? rules : await withProposals(project, span, rules)), proof: 'enforce' };
  const uncommitted = (await uncommittedWork(project, project.checkout, settings)).length;
  if (uncommitted > 0)
    project.warn(`Only commits are proved, so this leaves out ${count(uncommitted, 'uncommitted file')}.`);

  const log = path.join(await roomsOf(project), 'logs', `${fileNameFor(branch ?? 'HEAD')}.log`);
  const candidate = { base: fork, head, commands: settings.checks, checkout: project.checkout };
  const checked = await check({ project, settings, log, fresh: options.fresh }, candidate);
  const { bench, commands, failure, explanation } = checked;
  const evidence = await gatherEvidence(checked, candidate);
  const deep =
    options.deepMs !== undefined && evidence.checks === 'passed'
      ? await revertEach(bench, await readChange(bench, fork, head, settings.checks), options.deepMs)
      : undefined;
  const concerns = [
    ...(await settingsConcerns(project, fork, head)),
    ...(failure ? await baseConcerns(bench, span) : []),
    ...(deep ? depthConcerns(deep) : []),
  ];
  const acceptance = await acceptanceOf(project, { name: branch ?? 'HEAD', commit: head });
  const { objections: _, ...assurance } = rule({ mode: 'enforce', evidence, concerns, acceptance });
  return {
    ...assurance,
    branch,
    base,
    commit: head,
    tree: await treeOf(project.root, head),
    settings: isSetUp ? 'settings' : 'proposed',
    commands,
    red: evidence.red,
    kept: evidence.kept,
    failure: failure && explanation,
    deep,
    log: settings.checks.length > 0 ? log : undefined,
  };
}
