import { script } from '../lib/cli/script.ts';
import { areas, create, extract, open } from '../lib/cli/survey/pages.ts';
import { mint, promote } from '../lib/cli/survey/promotion.ts';

export default script({
  name: 'survey',
  summary: "Work with the project's architecture survey",
  commands: [create, areas, open, extract, mint, promote],
});
