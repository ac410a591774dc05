import type { Project } from '../flows/project.ts';
import type { Target } from '../flows/thread/trackers.ts';
import { required, word } from './params.ts';
import { currentProject } from './project.ts';

export const repo = word('REPO', 'Another repository: owner/name, its short name or its prefix');

export const pid = required(word('PID', "Any of the issue's names"));

// The backlog's verbs share a script with those that use these, and are called far more often, so the flows load late.

export async function projectFor(input: { repo?: string }, name?: string): Promise<Project> {
  return (await import('../flows/siblings.ts')).findProject(currentProject(), input.repo, name);
}

export async function targetOf(input: { pid: string; repo?: string }): Promise<{ project: Project; target: Target }> {
  const project = await projectFor(input, input.pid);
  return { project, target: await (await import('../flows/thread/trackers.ts')).resolveTarget(project, input.pid) };
}
