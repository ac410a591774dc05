// What a commit's workflow files say about drafts.
import path from 'node:path';
import { contentsAt } from '../../git/files.ts';
import { askGit } from '../../git/git.ts';

export interface Workflow {
  name: string;
  /** Whether its jobs depend on the pull request being a draft. Unknown where it calls another repository's workflow. */
  mindsDrafts?: boolean;
  startsWhenReady: boolean;
}

const NAME = /^name:[ \t]*(["']?)(.+?)\1(?:[ \t]+#.*)?[ \t\r]*$/m;
const ABOUT_DRAFTS = /^[^#\n]*(?:pull_request\.draft|\b(?:pr|pull)\.draft|is[-_]?draft)/im;
const CALL = /uses:[ \t]*["']?([\w./-]*\.github\/workflows\/[\w.-]+)/g;

export async function workflowsAt(checkout: string, commit: string): Promise<Workflow[]> {
  const listing = await askGit(checkout, ['ls-tree', '-z', '--name-only', '--full-tree', commit, '.github/workflows/']);
  const files = (listing ?? '').split('\0').filter((name) => /\.ya?ml$/.test(name));
  const texts = files.length > 0 ? await contentsAt(checkout, commit, files) : new Map<string, string>();
  const mindsDrafts = (file: string, seen: Set<string>): boolean | undefined => {
    if (seen.has(file)) return false;
    seen.add(file);
    const text = texts.get(file);
    if (text === undefined) return undefined;
    if (ABOUT_DRAFTS.test(text)) return true;
    const called = [...text.matchAll(CALL)].map(([, other = '']) => mindsDrafts(path.posix.normalize(other), seen));
    return called.includes(true) || (called.includes(undefined) ? undefined : false);
  };
  return [...texts].map(([file, text]) => ({
    name: NAME.exec(text)?.[2] ?? file,
    mindsDrafts: mindsDrafts(file, new Set()),
    startsWhenReady: /^[^#\n]*ready_for_review/m.test(text),
  }));
}
