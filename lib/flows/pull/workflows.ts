// What a commit's workflow files say about drafts.
import path from 'node:path';
import { Refusal } from '../../base/errors.ts';
import { asObject, asText, type JsonObject } from '../../base/json.ts';
import { parseYaml } from '../../base/yaml.ts';
import { contentsAt } from '../../git/files.ts';
import { askGit } from '../../git/git.ts';

export interface Workflow {
  name: string;
  /** Whether its jobs depend on the pull request being a draft. Unknown where it calls another repository's workflow. */
  mindsDrafts?: boolean;
  startsWhenReady: boolean;
  /** The jobs that run whatever became of those they need, as one that sums up the others does. */
  summingJobs: string[];
}

const ABOUT_DRAFTS = /^[^#\n]*(?:pull_request\.draft|\b(?:pr|pull)\.draft|is[-_]?draft)/im;
const CALL = /uses:[ \t]*["']?([\w./-]*\.github\/workflows\/[\w.-]+)/g;

/** GitHub reports a file that is not valid, as a run that could not start. */
function parsed(file: string, text: string): JsonObject {
  try {
    return asObject(parseYaml(text, file));
  } catch (error) {
    if (error instanceof Refusal) return {};
    throw error;
  }
}

const summingJobsIn = ({ jobs }: JsonObject): string[] =>
  Object.entries(asObject(jobs)).flatMap(([id, job]) => {
    const { name, needs, if: condition } = asObject(job);
    return needs && /always\(\)|! ?cancelled\(\)/.test(asText(condition) ?? '') ? (asText(name) ?? id) : [];
  });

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
  return [...texts].map(([file, text]) => {
    const workflow = parsed(file, text);
    return {
      name: asText(workflow.name) ?? file,
      mindsDrafts: mindsDrafts(file, new Set()),
      startsWhenReady: JSON.stringify(workflow.on ?? '').includes('ready_for_review'),
      summingJobs: summingJobsIn(workflow),
    };
  });
}
