// Writes a plan file into the two sections of an issue's body that say what will be done.
import { unifiedDiff } from '../../base/diff.ts';
import { Refusal } from '../../base/errors.ts';
import { fingerprint, normalise, positionsIn, splice } from '../../base/text.ts';
import { readFrontMatter } from '../front-matter.ts';
import { endOf, findAll, headingKey, nestedBelow, parseMarkdown, sectionsOf, startOf } from '../markdown.ts';
import { asContent, type Body, joinBody, newPart, saidIn, splitBody } from './body.ts';
import { inOrder } from './compaction.ts';

export interface Plan {
  solution: string;
  acceptance?: string;
}

const SECTIONS: [keyof Plan, string][] = [
  ['solution', 'Proposed solution'],
  ['acceptance', 'Acceptance criteria'],
];
export const ACCEPTANCE = /^(?:acceptance(?: criteria| tests)?|success criteria|definition of done)$/;
const STAMP = /<!-- pathways-plan (\w+) -->\n*/;

export function readPlan(file: string, name: string): Plan {
  const source = withoutPrivateBlocks(normalise(file), name);
  // Pasted text may have a no-break space after its hashes, which Markdown would not take for a heading.
  const text = source.slice(readFrontMatter(source).end).replace(/(?<=^#{1,6})[\u00a0\u3000]/gm, ' ');
  const nodes = parseMarkdown(text).children;
  const acceptance = [1, 2, 3, 4]
    .flatMap((depth) => sectionsOf(nodes, depth, text.length))
    .find(({ title }) => ACCEPTANCE.test(headingKey(title)));
  const [first] = nodes;
  const title =
    first?.type === 'heading' && first.depth === 1 && first !== acceptance?.heading
      ? [{ start: 0, end: endOf(first), text: '' }]
      : [];
  const solution = splice(text, [...title, ...(acceptance ? [{ ...acceptance, text: '' }] : [])]).trim();
  if (!solution && !acceptance)
    throw new Refusal(`${name} holds nothing to write into the issue.`, { next: 'Check that it is the right plan.' });
  return {
    solution: nestedBelow(solution, 2),
    acceptance: acceptance && nestedBelow(text.slice(endOf(acceptance.heading), acceptance.end).trim(), 2),
  };
}

/** What is marked private stays out wherever it stands, in a code block too. Blocks may nest. */
function withoutPrivateBlocks(text: string, name: string): string {
  const mentions = findAll([parseMarkdown(text)], 'inlineCode');
  const cuts: { start: number; end: number; text: string }[] = [];
  const open: number[] = [];
  const refuse = (at: number, problem: string): never => {
    throw new Refusal(`${name}:${positionsIn(text)(at).line} ${problem}, so it is not clear what is private.`, {
      next: 'Nothing was sent. Pair each <!-- not-flushed --> with a <!-- /not-flushed -->, then try again.',
    });
  };
  for (const { 0: marker, 1: isEnd, index } of text.matchAll(/<!--\s*(\/?)\s*not-flushed\s*-->\n?/gi)) {
    if (mentions.some((code) => startOf(code) < index && index < endOf(code))) continue;
    if (!isEnd) open.push(index);
    else if (open.length === 1) cuts.push({ start: open.pop() ?? 0, end: index + marker.length, text: '' });
    else if (open.pop() === undefined) refuse(index, 'ends a not-flushed block that never began');
  }
  return open[0] === undefined ? splice(text, cuts) : refuse(open[0], 'begins a not-flushed block that never ends');
}

function sectionsText(body: Body): string {
  return SECTIONS.map(([, title]) => `## ${title}\n\n${saidIn(body, headingKey(title))}\n`).join('\n');
}

export const planFingerprintOf = (body: string): string => fingerprint(sectionsText(splitBody(normalise(body))));

/**
 * The body carries a stamp of those sections as the last plan left them, so any clone can tell that they were changed since.
 * Before the first plan, `firstSeen` stands in for it. Without `firstSeen`, changes are overwritten.
 */
export function withPlan(original: string, plan: Plan, firstSeen?: string): string {
  const text = normalise(original);
  const body = splitBody(text.replace(STAMP, ''));
  const before = sectionsText(body);
  for (const [name, title] of SECTIONS) {
    const content = plan[name];
    const part = body.parts.find(({ key }) => key === headingKey(title));
    const afterSolution = body.parts.findIndex(({ key }) => key === 'proposed solution') + 1;
    if (part && content) part.content = asContent(content);
    else if (content) body.parts.splice(afterSolution || body.parts.length, 0, newPart(title, content));
  }
  const after = sectionsText(body);
  const expected = STAMP.exec(text)?.[1] ?? firstSeen;
  if (firstSeen && fingerprint(before) !== expected && fingerprint(before) !== fingerprint(after)) {
    throw new Refusal(
      'Someone has changed the solution or the acceptance criteria meanwhile, so the plan was not written.',
      {
        items: [unifiedDiff(before, after, ['the issue', 'the plan']).trimEnd()],
        next: 'Bring what you want to keep into the plan, then run the command again with --force.',
      },
    );
  }
  return `<!-- pathways-plan ${fingerprint(after)} -->\n${joinBody({ ...body, parts: inOrder(body.parts) })}`;
}
