import { dag, form } from '../lib/cli/queue/formation.ts';
import { management } from '../lib/cli/queue/management.ts';
import { show } from '../lib/cli/queue/overview.ts';
import { script } from '../lib/cli/script.ts';

export default script({
  name: 'queue',
  summary: 'Order bound solutions into a queue',
  fallback: show,
  commands: [form, dag, ...management],
});
