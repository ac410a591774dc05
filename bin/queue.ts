import { dag, form } from '../lib/cli/queue/formation.ts';
import { script } from '../lib/cli/script.ts';

export default script({ name: 'queue', summary: 'Order bound solutions into a queue', commands: [form, dag] });
