// A change never chooses the rules that it is judged by.
import { contentAt } from '../../git/files.ts';
import { changedFiles } from '../../git/history.ts';
import type { Concern } from '../../proof/proof.ts';
import { loadSettings, OWN_SETTINGS, type Settings } from '../../settings/settings.ts';
import type { Project } from '../project.ts';

export const settingsChangedBy = async ({ root }: Project, base: string, head: string): Promise<string[]> =>
  changedFiles(root, base, head, OWN_SETTINGS);

/**
 * Settings come from the main checkout. Where the change is in that checkout and has edited them, the base's count. With
 * `orNone`, so does the base's having none: otherwise a branch may be the one that sets Pathways up.
 */
export async function rulesFor(
  project: Project,
  base: string,
  head: string,
  { orNone = false } = {},
): Promise<Settings> {
  const { root } = project;
  const changed = await settingsChangedBy(project, base, head);
  const texts = new Map<string, string>();
  const hadSettings = async (): Promise<boolean> =>
    (await Promise.all(OWN_SETTINGS.map((file) => contentAt(root, base, file)))).some((text) => text !== undefined);
  for (const file of changed.length > 0 && (orNone || (await hadSettings())) ? changed : []) {
    const [old, own, inMain] = await Promise.all([base, head, 'HEAD'].map((commit) => contentAt(root, commit, file)));
    if (own === inMain) texts.set(file, old ?? '');
  }
  return texts.size > 0 ? loadSettings(root, texts) : project.settings;
}

export async function settingsConcerns(project: Project, base: string, head: string): Promise<Concern[]> {
  const changed = await settingsChangedBy(project, base, head);
  const olds = await Promise.all(changed.map((file) => contentAt(project.root, base, file)));
  const files = changed.filter((_, index) => olds[index] !== undefined);
  const message = `It changes ${files.join(' and ')}. It was judged by the old settings, and later work will be judged by the new.`;
  return files.length > 0 ? [{ kind: 'changed-settings', files, message }] : [];
}
