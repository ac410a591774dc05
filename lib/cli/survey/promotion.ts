import { mintArea } from '../../flows/documents/promote.ts';
import { surveyFile } from '../../flows/documents/survey.ts';
import { kickoff } from '../../flows/work/kickoff.ts';
import { verb } from '../command.ts';
import { text } from '../params.ts';
import { currentProject } from '../project.ts';
import { kickoffFlags, mintFlags, presentKickoff, presentMinted } from '../work.ts';
import { area, file } from './pages.ts';

const title = text("The issue's title. Default: the area's");

export const mint = verb({
  name: 'mint',
  summary: "Open an area's issue, and note its PID on the area's rows",
  args: { area },
  flags: { title, file, ...mintFlags },
  async run(input) {
    const project = currentProject();
    return presentMinted(
      await mintArea(project, surveyFile(project, input.file), input.area.join(' '), input),
      input.dryRun,
    );
  },
});

export const promote = verb({
  name: 'promote',
  summary: 'Mint an area and kick it off, with the area as its ADR',
  details: 'Runs the `setup` lines of the settings in the new worktree.',
  args: { area },
  flags: { title, file, ...kickoffFlags },
  async run(input) {
    const project = currentProject();
    const path = surveyFile(project, input.file);
    return presentKickoff(
      await kickoff(project, () => mintArea(project, path, input.area.join(' '), input), input),
      input.dryRun,
    );
  },
});
