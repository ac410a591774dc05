import { detail, done, fail, next, release, retry, verify } from '../lib/cli/queue/execution.ts';
import { finish } from '../lib/cli/queue/finish.ts';
import { dag, form } from '../lib/cli/queue/formation.ts';
import { logs } from '../lib/cli/queue/logs.ts';
import { management } from '../lib/cli/queue/management.ts';
import { show } from '../lib/cli/queue/overview.ts';
import { land, run } from '../lib/cli/queue/run.ts';
import { script } from '../lib/cli/script.ts';

export default script({
  name: 'queue',
  summary: 'Order bound solutions into a queue, and work it',
  fallback: show,
  commands: [form, dag, ...management, next, detail, verify, done, land, fail, release, retry, run, logs, finish],
});
