import { count } from '../../base/text.ts';
import { textOf } from '../../documents/html.ts';
import { formatPid, type Pid } from '../../documents/names/pid.ts';
import { findArea, pidOfArea } from '../../documents/survey/areas.ts';
import { areaAsAdr, extractArea, readSurvey, scaffoldSurvey, surveyFile } from '../../flows/documents/survey.ts';
import { serveSurvey } from '../../flows/documents/survey-server.ts';
import type { Project } from '../../flows/project.ts';
import { prefixesOf, resolvePid } from '../../flows/thread/trackers.ts';
import { openInBrowser } from '../../system/browser.ts';
import { verb } from '../command.ts';
import { noOpen, port } from '../common-flags.ts';
import { required, toggle, word, words } from '../params.ts';
import { currentProject } from '../project.ts';
import { lines, table } from '../table.ts';

export const file = word('F', 'The survey. Default: docs/pathways.html, or else the one in the temp folder');
export const area = required(words('AREA', 'Its id, or words of its title'));

export const create = verb({
  name: 'new',
  summary: 'Scaffold the survey, or add areas to it',
  args: { area: words('AREA', 'One for each area: "Cold boot", or "boot=Cold boot" to choose its id') },
  flags: { tracked: toggle('Keep it at docs/pathways.html, moving it there from the temp folder'), file },
  async run(input) {
    const result = scaffoldSurvey(currentProject(), input.area ?? [], input);
    const added =
      result.added.length > 0
        ? `New areas: ${result.added.join(', ')}. Replace each TODO in them.`
        : 'It has those areas already.';
    return {
      json: result,
      text: () => lines(`${result.created ? 'Wrote' : 'The survey is'} ${result.file}`, input.area && added),
    };
  },
});

export const areas = verb({
  name: 'areas',
  summary: "List the survey's areas",
  flags: { file },
  async run(input) {
    const path = surveyFile(currentProject(), input.file);
    const found = readSurvey(path).areas.map((page) => ({
      id: page.id,
      title: page.title,
      pid: pidOfArea(page) ?? null,
      todos: textOf(page.element).split('TODO:').length - 1,
      smells: page.rows.map(({ id, severity, smell }) => ({ id, severity, smell })),
      proposals: page.cards.map(({ title, cost }) => ({ title, cost })),
    }));
    const rows = found.map(({ id, pid, smells, proposals, todos, title }) => [
      id,
      count(smells.length, 'smell'),
      count(proposals.length, 'proposal'),
      todos > 0 ? count(todos, 'TODO') : pid,
      title,
    ]);
    return { json: { file: path, areas: found }, text: () => lines(path, table(rows, '  ')) };
  },
});

export const open = verb({
  name: 'open',
  summary: 'Serve the survey on loopback, reloading it on each change, until stopped',
  args: { area: words('AREA', 'The area to start at') },
  flags: { file, port, noOpen },
  async run(input) {
    const path = surveyFile(currentProject(), input.file);
    const survey = readSurvey(path);
    const name = input.area?.join(' ');
    const page = name && (survey.pages.find(({ id }) => id === name) ?? findArea(survey, name));
    const url = `${await serveSurvey(path, input.port)}${page ? `#${encodeURIComponent(page.id)}` : ''}`;
    if (!input.noOpen) await openInBrowser(url);
    return { json: { url, file: path }, text: () => url };
  },
});

function standInPid(project: Project): Pid {
  const pid = { prefix: prefixesOf(project)[0] ?? 'PID', number: 1 };
  project.warn(`The area has no issue yet, so ${formatPid(pid)} stands in for its PID. Name the real one with --pid.`);
  return pid;
}

export const extract = verb({
  name: 'extract',
  summary: 'Print an area as an ADR',
  args: { area },
  flags: { pid: word('PID', "The ADR's PID. Default: the one that the area was promoted to"), file },
  async run(input) {
    const project = currentProject();
    const extracted = await extractArea(project, surveyFile(project, input.file), input.area.join(' '));
    const named = input.pid ?? pidOfArea(extracted.area);
    const pid = named ? await resolvePid(project, named) : standInPid(project);
    const adr = await areaAsAdr(extracted, pid);
    return {
      json: { area: extracted.area.id, title: extracted.area.title, pid: formatPid(pid), adr },
      text: () => adr,
    };
  },
});
