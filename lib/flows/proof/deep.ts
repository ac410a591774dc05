// Which changed source files no test would miss.
import { isProse } from '../../proof/roles.ts';
import type { Change } from './change.ts';
import { runWithout } from './red.ts';
import type { ProofBench } from './test-runs.ts';

export interface Depth {
  /** Undoing the change to one of these makes a test fail. */
  tested: string[];
  untested: string[];
  /** Past the budget, or the run did not end. */
  not_tried: string[];
}

export async function revertEach(bench: ProofBench, change: Change, budgetMs: number): Promise<Depth> {
  const depth: Depth = { tested: [], untested: [], not_tried: [] };
  const deadline = performance.now() + budgetMs;
  // A file that the change removes can come back without any test having reason to object.
  for (const reversal of change.ofSource.filter(({ file, after }) => after && !isProse(file))) {
    const { settings } = bench;
    const minutes = Math.min(settings.limits.check_minutes, (deadline - performance.now()) / 60_000);
    const hurried = { ...bench, settings: { ...settings, limits: { ...settings.limits, check_minutes: minutes } } };
    const outcome = minutes > 0 ? await runWithout(hurried, change.head, [reversal], settings.checks) : 'not-run';
    const lists = {
      failed: depth.tested,
      passed: depth.untested,
      inconclusive: depth.not_tried,
      'not-run': depth.not_tried,
    };
    lists[outcome].push(reversal.file);
  }
  return depth;
}
