import { homedir } from 'node:os';
import path from 'node:path';
import { groupBy } from '../base/collections.ts';
import { isObject, type JsonObject, unfence } from '../base/json.ts';
import { listWords, normalise } from '../base/text.ts';
import { parseYaml } from '../base/yaml.ts';
import { RESERVED_PREFIXES } from '../documents/names/pid.ts';
import { DEFAULT_NAMING, namingProblems } from '../documents/names/templates.ts';
import { readTextIfPresent } from '../files/read.ts';
import type { SettingsFile } from '../schemas/types.ts';
import { refuseProblems, validate } from '../schemas/validate.ts';
import { OWN_SETTINGS, PROJECT_SETTINGS, readOwnSettings } from './sources.ts';

export { isSetUp, LOCAL_SETTINGS, OWN_SETTINGS, PROJECT_SETTINGS } from './sources.ts';
export const BYPASS_FILE = '.claude/bypass-arch-pathways';

export type Settings = { [Key in keyof SettingsFile]-?: Required<NonNullable<SettingsFile[Key]>> };

export interface SetupStep {
  run: string;
  /** While these files stay the same, a room keeps what the line made. */
  inputs?: string[];
}

export const setupSteps = ({ setup }: Pick<Settings, 'setup'>): SetupStep[] =>
  setup.map((entry) => (typeof entry === 'string' ? { run: entry } : entry));

export const setupLines = (settings: Pick<Settings, 'setup'>): string[] => setupSteps(settings).map(({ run }) => run);

export const DEFAULT_SETTINGS: Settings = {
  prefixes: {},
  naming: DEFAULT_NAMING,
  checks: [],
  setup: [],
  copy: [],
  proof: 'report',
  tests: [],
  shared: [],
  adr_folders: [],
  history: 'merge',
  notify: '',
  executors: {},
  executor_allow: [],
  limits: { check_minutes: 15, item_minutes: 60, lease_minutes: 60, parallel_checks: 1, item_usd: 0 },
  report: { minimal_lines: 100 },
  trace: true,
  review: { reviewer: 'agent', bots: [], max_reviews: 3, max_fixes: 5, ci: true, grace_seconds: 120, poll_seconds: 30 },
  nudge: { webhook_env: 'PATHWAYS_NUDGE_WEBHOOK', minutes: 15, max: 3 },
  labels: {
    planning: 'planning',
    in_progress: 'in progress',
    in_review: 'in review',
    done: 'done',
    abandoned: 'abandoned',
    types: { feat: 'enhancement', fix: 'bug', docs: 'documentation' },
  },
};

/** `root` is the main checkout. Later files win key by key; a list is one value. `inPlaceOf` has texts to read instead of its own files. */
export function loadSettings(root: string, inPlaceOf: ReadonlyMap<string, string> = new Map()): Settings {
  const layerOf = (file: string, text = ''): Layer => ({ file, values: parseSettings(text, file) });
  const personal = path.join(homedir(), PROJECT_SETTINGS);
  const layers = [
    layerOf(personal, readTextIfPresent(personal)),
    ...OWN_SETTINGS.map((name) => layerOf(path.join(root, name), inPlaceOf.get(name) ?? readOwnSettings(root, name))),
  ];
  const settings = overDefaults(layers);
  for (const [source, problems] of groupBy(problemsIn(settings), (problem) => sourceOf(problem, layers)))
    refuseProblems(problems, `The configuration in ${source}`);
  return settings;
}

interface Layer {
  file: string;
  values: SettingsFile;
}

const overDefaults = (layers: readonly Layer[]): Settings =>
  layers.reduce<JsonObject>((merged, { values }) => merge(merged, { ...values }), DEFAULT_SETTINGS) as Settings;

const problemsIn = ({ naming, prefixes }: Settings): string[] => [
  ...namingProblems(naming),
  ...prefixProblems(prefixes),
];

/** The last file that has this problem by itself, or else those that have it between them. */
function sourceOf(problem: string, layers: readonly Layer[]): string {
  const alone = layers.findLast((layer) => problemsIn(overDefaults([layer])).includes(problem));
  const involved = alone ? [alone] : layers.filter(({ values }) => values.naming || values.prefixes);
  return listWords(involved.map(({ file }) => file));
}

export function parseSettings(text: string, file: string): SettingsFile {
  if (!text.trim()) return {};
  const parsed = parseYaml(unfence(normalise(text), file), file) ?? {};
  return validate('settings', isObject(parsed) ? merge({}, parsed) : parsed, file);
}

/** A key with nothing after it is null in YAML, and counts as not set. */
function merge(base: JsonObject, layer: JsonObject): JsonObject {
  const merged = Object.entries(layer)
    .filter(([, value]) => value !== null)
    .map(([key, value]) => {
      const earlier = base[key];
      return [key, isObject(value) ? merge(isObject(earlier) ? earlier : {}, value) : value];
    });
  return { ...base, ...Object.fromEntries(merged) };
}

export function prefixProblems(prefixes: Record<string, string>): string[] {
  const entries = Object.entries(prefixes);
  const shared = [...groupBy(entries, ([, prefix]) => prefix)].filter(
    ([, users]) => users.length > 1 && users.some(([key]) => key === 'local'),
  );
  return [
    ...entries
      .filter(([tracker]) => tracker !== 'local' && !/^[^/\s]+\/[^/\s]+$/.test(tracker))
      .map(([tracker]) => `prefixes.${tracker} should be named local or owner/name`),
    ...entries
      .filter(([, prefix]) => RESERVED_PREFIXES.includes(prefix))
      .map(([tracker, prefix]) => `prefixes.${tracker} should not be ${prefix}, which other ids start with`),
    ...shared.map(
      ([prefix, users]) => `${listWords(users.map(([tracker]) => tracker))} should not share the prefix ${prefix}`,
    ),
  ];
}
