import type { Group } from '../lib/cli/command.ts';
import { main } from '../lib/cli/script.ts';
import { installedVersion } from '../lib/system/install.ts';
import { print } from '../lib/system/output.ts';
import accept from './accept.ts';
import adr from './adr.ts';
import board from './board.ts';
import clean from './clean.ts';
import context from './context.ts';
import demo from './demo.ts';
import doctor from './doctor.ts';
import hook from './hook.ts';
import init from './init.ts';
import issue from './issue.ts';
import journal from './journal.ts';
import kickoff from './kickoff.ts';
import learn from './learn.ts';
import lint from './lint.ts';
import mint from './mint.ts';
import pid from './pid.ts';
import plan from './plan.ts';
import pr from './pr.ts';
import progress from './progress.ts';
import prove from './prove.ts';
import queue from './queue.ts';
import ruleset from './ruleset.ts';
import start from './start.ts';
import status from './status.ts';
import survey from './survey.ts';

export const program: Group = {
  name: 'pathways',
  summary: 'Carries a problem from analysis to merged code',
  commands: [
    init,
    doctor,
    demo,
    pid,
    mint,
    kickoff,
    start,
    progress,
    journal,
    lint,
    survey,
    adr,
    issue,
    plan,
    context,
    learn,
    queue,
    board,
    prove,
    accept,
    pr,
    clean,
    status,
    ruleset,
    hook,
  ].map(({ command }) => command),
};

/** The launcher comes here with every command line that names no other script. */
export default {
  async main(argv: readonly string[]): Promise<void> {
    const [first = 'help', ...rest] = argv;
    if (first === '--version' || first === '-V') print(installedVersion());
    else await main(program, first === 'help' ? [...rest, '--help'] : argv);
  },
};
