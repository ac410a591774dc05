import path from 'node:path';
import { Refusal } from '../base/errors.ts';
import { shellWord } from '../base/text.ts';
import { RESERVED_PREFIXES } from '../documents/names/pid.ts';
import { asciiWords } from '../documents/names/slug.ts';
import { DEFAULT_NAMING } from '../documents/names/templates.ts';
import { writeText } from '../files/write.ts';
import { isLinear } from '../git/commits.ts';
import { exclude } from '../git/files.ts';
import { branchIn, isSparse } from '../git/layout.ts';
import { noteMainCheckout } from '../git/worktrees.ts';
import type { Proposals } from '../planning/proposals/proposals.ts';
import { sharedAmong } from '../planning/proposals/shared.ts';
import type { ToolAdvice } from '../planning/proposals/tools.ts';
import { refuseProblems } from '../schemas/validate.ts';
import { firstSettings, withPrefix, withSetting, withWorktreeName } from '../settings/edit.ts';
import {
  BYPASS_FILE,
  LOCAL_SETTINGS,
  loadSettings,
  PROJECT_SETTINGS,
  parseSettings,
  prefixProblems,
  type Settings,
  setupLines,
} from '../settings/settings.ts';
import { readOwnSettings, settingsFile } from '../settings/sources.ts';
import { STORE_FOLDER } from '../store/store.ts';
import { toolAdvice } from './doctor/tools.ts';
import { trackerKeyOf } from './hosting.ts';
import { recordStack } from './planning/knowledge.ts';
import type { Project } from './project.ts';
import { projectFiles, proposalsIn, readLeniently } from './proof/proposals.ts';
import { repositoryForIssues } from './remotes.ts';
import { FLAT_NAMING } from './worktrees/host.ts';
import { excludeWorktrees } from './worktrees/worktree.ts';

interface Setup {
  tracker: string;
  prefix: string;
  settings: string;
  checks: string[];
  setup: string[];
  copy: string[];
  shared: string[];
  proof: Settings['proof'];
  history: Settings['history'];
  worktree: string;
  tools: ToolAdvice[];
  changed: boolean;
}

export async function init(
  project: Project,
  options: { prefix?: string; local: boolean; recommended?: boolean; dryRun: boolean },
): Promise<Setup> {
  const { root, layout, settings } = project;
  const slug = options.local ? undefined : await repositoryForIssues(project);
  const tracker = slug ? (trackerKeyOf(project, slug) ?? slug) : 'local';
  const prefix = choosePrefix(project, tracker, options.prefix);
  const file = settingsFile(root, PROJECT_SETTINGS);
  const before = readOwnSettings(root, PROJECT_SETTINGS);
  const proposed = await proposalsIn(project);
  const named =
    before === undefined
      ? firstSettings(tracker, prefix, proposed)
      : settings.prefixes[tracker]
        ? before
        : withPrefix(before, tracker, prefix);
  const after = options.recommended ? await withRecommended(project, named, proposed) : named;
  if (after !== before && !layout.hasMainCheckout) refuseWithoutMainCheckout(project);
  const result = loadSettings(root, new Map([[PROJECT_SETTINGS, after]]));
  if (options.recommended && result.proof !== 'enforce')
    project.warn(`${LOCAL_SETTINGS} sets proof to ${result.proof}, and has the last word in this clone.`);
  const uncovered = proposed.folders.filter((folder) => !result.checks.some((line) => line.includes(folder)));
  if (uncovered.length > 0 && project.cwd !== project.checkout)
    project.warn(
      `No check names ${uncovered.join(' or ')}. To cover it, add to checks: ${proposed.checks.join(' · ')}`,
    );

  if (!options.dryRun) {
    if (after !== before) writeText(file, after);
    if (after !== before && isSparse(root))
      project.warn(`This checkout is sparse, so stage the settings with: git add --sparse ${PROJECT_SETTINGS}`);
    noteMainCheckout(layout);
    for (const own of [`${STORE_FOLDER}/`, LOCAL_SETTINGS, BYPASS_FILE]) await exclude(layout, own);
    await excludeWorktrees(project);
    if (layout.hasMainCheckout) await recordStack(project, (name) => readLeniently(path.join(root, name)));
  }
  const { checks, copy, shared, proof, history } = result;
  return {
    tracker,
    prefix,
    settings: file,
    checks,
    setup: setupLines(result),
    copy,
    shared,
    proof,
    history,
    worktree: result.naming.worktree,
    tools: toolAdvice(project, result),
    changed: after !== before,
  };
}

function refuseWithoutMainCheckout({ layout }: Project): never {
  const branch = branchIn({ gitDir: layout.commonDir }) ?? 'main';
  throw new Refusal(`Settings are kept in the checkout of ${branch}, and this repository has none.`, {
    next: `Make one, then run init again: git worktree add ${shellWord(path.join(layout.home, branch))} ${branch}`,
  });
}

/** What people chose stays, but for `proof`. A room needs `setup` and `copy`, which an older set-up could do without. */
async function withRecommended(project: Project, text: string, proposed: Proposals): Promise<string> {
  const { root, settings } = project;
  const chosen = parseSettings(text, PROJECT_SETTINGS);
  const lists = { ...proposed, shared: sharedAmong(await projectFiles(project)) };
  const missing = (['checks', 'setup', 'copy', 'shared'] as const).filter(
    (key) => !chosen[key] && settings[key].length === 0 && lists[key].length > 0,
  );
  const filled = withSetting(
    missing.reduce((edited, key) => withSetting(edited, key, lists[key]), text),
    'proof',
    'enforce',
  );
  const isPlaced = chosen.naming?.worktree || settings.naming.worktree !== DEFAULT_NAMING.worktree;
  const placed = isPlaced ? filled : withWorktreeName(filled, FLAT_NAMING);
  return !chosen.history && (await isLinear(root, 'HEAD')) ? withSetting(placed, 'history', 'linear') : placed;
}

function choosePrefix({ name, settings }: Project, tracker: string, typed?: string): string {
  const wanted = typed?.trim().toUpperCase();
  const current = settings.prefixes[tracker];
  if (current && wanted && wanted !== current) {
    throw new Refusal(
      `This tracker already has the prefix ${current}, and a new one would orphan the names made with it.`,
      {
        next: `If nothing is minted yet, change it by hand in ${PROJECT_SETTINGS}.`,
      },
    );
  }
  const prefix = current ?? wanted ?? prefixFrom(tracker.split('/')[1] ?? name, Object.values(settings.prefixes));
  const shape = /^[A-Z][A-Z0-9]*$/.test(prefix)
    ? []
    : [`--prefix should be letters and digits, starting with a letter, not "${typed}"`];
  refuseProblems([...shape, ...prefixProblems({ ...settings.prefixes, [tracker]: prefix })], 'The prefix');
  return prefix;
}

/** `tray` gives TRAY, `photo-sync-daemon` PSD and `kubernetes` KUBE. */
function prefixFrom(name: string, taken: readonly string[]): string {
  const words = asciiWords(name).filter((word) => /^[a-z]/.test(word));
  const [first = 'proj'] = words;
  const stem = (words.length > 2 ? words.map((word) => word[0]).join('') : first).toUpperCase();
  const short = stem.length > 6 ? stem.slice(0, 4) : stem;
  const isFree = (prefix: string): boolean => ![...taken, ...RESERVED_PREFIXES].includes(prefix);
  let prefix = short;
  for (let number = 2; !isFree(prefix); number++) prefix = `${short}${number}`;
  return prefix;
}
