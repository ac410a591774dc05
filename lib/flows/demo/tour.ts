import path from 'node:path';
import { namesIn, readText } from '../../files/read.ts';
import { remove, writeText } from '../../files/write.ts';
import { Stage, type Step } from './stage.ts';

export async function runTour(options: {
  keep: boolean;
  show(text: string): void;
}): Promise<{ folder: string; steps: Step[] }> {
  const stage = new Stage(options.show);
  await stage.setUp();
  for (const chapter of [setUp, lintAndGuard, investigate, kickOff, promoteArea, formQueue, importPlan, execute])
    await chapter(stage);
  if (!options.keep) remove(stage.scratch);
  return { folder: stage.folder, steps: stage.steps };
}

async function setUp(stage: Stage): Promise<void> {
  stage.chapter('Set up', `tray backs up photos, and has a few real faults. This copy of it is in ${stage.folder}`);
  await stage.pathways(['init', '--prefix', 'TRAY', '--recommended']);
  await stage.commitAll('Set up Pathways');
}

async function lintAndGuard(stage: Stage): Promise<void> {
  stage.chapter(
    'Lint and guard',
    'docs/pathways.html is a survey of its architecture. A hook checks each edit to it before it is made.',
  );
  await stage.pathways(['lint']);
  stage.say('Claude Code asks the hook about an Edit that would put unquoted brackets in a diagram.');
  const edit = {
    file_path: path.join(stage.folder, 'docs', 'pathways.html'),
    old_string: 'saved[Saved]',
    new_string: 'saved[Saved (200)]',
  };
  const event = { hook_event_name: 'PreToolUse', cwd: stage.folder, tool_name: 'Edit', tool_input: edit };
  await stage.pathways(['hook'], { input: JSON.stringify(event) });
}

async function investigate(stage: Stage): Promise<void> {
  stage.chapter(
    'Mint and investigate',
    'An issue gets a PID. Research goes into comments, and what it establishes is folded into the body.',
  );
  await stage.pathways(['mint', 'Fix auth race', '--body-file', '../tour/auth-race.md']);
  stage.say('A claim without evidence is refused.');
  await stage.pathways(['issue', 'comment', 'TRAY-1', '--body-file', '../tour/malformed-assessment.txt'], {
    expect: 1,
  });
  await stage.pathways(['issue', 'comment', 'TRAY-1', '--body-file', '../tour/assessment.txt']);
  const body = await stage.pathways(['issue', 'body', 'TRAY-1']);
  stage.say('Someone ticks the first open question.');
  await stage.pathways(['issue', 'edit', 'TRAY-1', '--body-file', '-'], { input: body.replace('- [ ]', '- [x]') });
  await stage.pathways(['issue', 'compact', 'TRAY-1', '--dry-run']);
  await stage.pathways(['issue', 'compact', 'TRAY-1']);
}

async function kickOff(stage: Stage): Promise<void> {
  stage.chapter(
    'Kick off',
    'The issue gets a branch, a worktree and a first ADR. Any one of its names leads to the others.',
  );
  await stage.pathways(['kickoff', 'TRAY-1', '--feature', 'src/auth']);
  await stage.pathways(['pid', 'tray-1-fix-auth-race']);
  stage.say('The ADR has no errors. Its warnings are what is left to write.');
  await stage.pathways(['lint', `${await stage.worktreeOf('tray-1-fix-auth-race')}/src/auth`]);
}

async function promoteArea(stage: Stage): Promise<void> {
  stage.chapter(
    'From survey to decision',
    'An area of the survey becomes an issue and an ADR, placed by the files that it names.',
  );
  await stage.pathways(['survey', 'areas']);
  await stage.pathways(['survey', 'extract', 'upload', '--pid', 'TRAY-2']);
  await stage.pathways(['survey', 'promote', 'upload']);
  await stage.pathways(['adr', 'status', 'TRAY-2', 'accepted']);
  stage.say('The ADR is committed and merged. From now on it is found by the code that it governs.');
  const worktree = await stage.worktreeOf('tray-2-upload-path');
  await stage.git('-C', worktree, 'commit', '--quiet', '--all', '--message', 'Accept TRAY-2');
  await stage.git('merge', '--quiet', 'tray-2-upload-path');
  await stage.commitAll('Note TRAY-2 in the survey');
  await stage.pathways(['adr', 'for', 'src/upload/outbox.js']);
  await stage.pathways(['adr', 'audit']);
}

async function formQueue(stage: Stage): Promise<void> {
  stage.chapter(
    'Plan and queue',
    'Each issue of the backlog gets a solution that names its files. Code, not a model, puts them in order.',
  );
  stage.say('One solution will get a warning: it changes a file that another has yet to create.');
  const ids: string[] = [];
  for (const name of namesIn(path.join(stage.scratch, 'tour', 'backlog')).filter((file) =>
    file.endsWith('.issue.json'),
  )) {
    const file = `../tour/backlog/${name}`;
    const { id } = JSON.parse(await stage.pathways(['issue', 'create', '--data-file', file, '--brief']));
    const solution = JSON.parse(
      await stage.pathways(['issue', 'solution', id, '--data-file', file.replace('.issue.', '.solution.'), '--brief']),
    );
    await stage.pathways(['issue', 'bind', id, solution.solution_id]);
    ids.push(id);
  }
  const [keepPhoto = '', retry = ''] = ids;
  stage.say('Retrying helps only once the outbox keeps a failed photo. No shared file shows that, so it is declared.');
  await stage.pathways(['issue', 'update', retry, '--depends-on', keepPhoto]);
  await stage.pathways(['issue', 'status', retry]);
  await stage.pathways(['issue', 'list']);
  await stage.pathways(['queue', 'form']);
  await stage.pathways(['queue', 'dag']);
  await stage.pathways(['queue', 'dag', '--mermaid']);
}

async function importPlan(stage: Stage): Promise<void> {
  stage.chapter(
    'From a plan to planners',
    'Each phase of a written plan becomes an issue. These wait for a planner, and stay out of the queue.',
  );
  const imported = await stage.pathways(['plan', 'import', '../tour/plan.md']);
  const ids = imported.match(/^ISS-\S+/gm) ?? [];
  await stage.pathways(['learn', 'A photo leaves the outbox only once the server has it', '--kind', 'constraint']);
  await stage.commitAll('Record a constraint');
  stage.say('A planner starts from one reply: the issue, the stack, the guidelines and the decisions on its files.');
  await stage.pathways(['context', ...ids.slice(0, 1)]);
  stage.say('Issues that need the same reading go to the same planner.');
  await stage.pathways(['plan', 'batches', ...ids, '--batch-size', '2']);
}

async function execute(stage: Stage): Promise<void> {
  stage.chapter(
    'Execute',
    'Each item gets a worktree of its own, and lands only when Pathways has run the checks on the merged tree.',
  );
  stage.say('A worker claims an item, and says that it is done without doing anything.');
  const { item_id: item } = JSON.parse(await stage.pathways(['queue', 'next', '--worker', 'hasty', '--brief']));
  await stage.pathways(['queue', 'done', item, '--worker', 'hasty'], { expect: 1 });
  await stage.pathways(['queue', 'release', item, '--worker', 'hasty']);

  const settings = path.join(stage.folder, '.claude', 'pathways.yml');
  const argv = [process.execPath, path.join(stage.scratch, 'tour', 'apply-patch.mjs')];
  writeText(settings, `${readText(settings)}\nexecutors:\n  patches: ${JSON.stringify(argv)}\n`);
  stage.say(
    'The executor here is no model: it is a script that applies prepared patches. The claims, merges and checks are real.',
  );
  await stage.pathways(['queue', 'run', '--executor', 'patches']);
  stage.say('The board shows the queue, its workers and their receipts on one page.');
  await stage.pathways(['board', '--out', '../board.html']);
  await stage.pathways(['queue', 'finish']);
}
