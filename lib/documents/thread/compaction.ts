import { highest } from '../../base/collections.ts';
import { normalise, paragraphs, truncate, withLineEndsOf } from '../../base/text.ts';
import { isError } from '../findings.ts';
import { headingKey, nestedBelow } from '../markdown.ts';
import { type Assessment, parseAssessment } from './assessment.ts';
import { inspectAssessment } from './assessment-rules.ts';
import {
  asContent,
  type Body,
  EMPTY_SECTION,
  joinBody,
  listItems,
  newPart,
  type Part,
  splitBody,
  withItems,
  withoutItems,
} from './body.ts';
import { Ledger } from './ledger.ts';
import { EARLIER, rewritten } from './rewrite.ts';

interface PostedComment {
  body: string;
  /** What the research log links to. */
  link: string;
}

export interface Compaction {
  body: string;
  /** The links of the comments that were folded in now. */
  folded: string[];
  /** Assessments that were left out, because they have errors. */
  malformed: string[];
  /** What whoever compacts should know: where people's text went, and which answers found no question. */
  notices?: string[];
}

const SECTIONS = [
  'Problem',
  'Constraints',
  'Proposed solution',
  'Verified facts',
  'Open questions',
  'Research log',
] as const;
type SectionName = (typeof SECTIONS)[number];
const SECTION_KEYS = SECTIONS.map(headingKey);

const MAX_SUMMARY_LENGTH = 200;
const MOST_QUESTIONS_NAMED = 10;
/** Only the first link of a line, since a summary may link to other comments. */
const LOG_ENTRY = /^[^[\n]*(?:\[[ x]\] )?\[Ship-readiness (\d+)\]\(<?([^\s)>]+)/gim;

/** The end of a link is enough, and survives a renamed repository. */
const commentKey = (link: string): string => link.split(/[#/]/).at(-1) ?? link;

/** Folds the assessments that the research log does not list yet into the body. `comments` are oldest first. */
export function compact(original: string, comments: readonly PostedComment[]): Compaction {
  const body = splitBody(normalise(original));
  const read = (name: SectionName): string =>
    body.parts
      .filter(({ key }) => key === headingKey(name))
      .map(({ content }) => content)
      .join('\n');
  const logged = [...read('Research log').matchAll(LOG_ENTRY)];
  const isLogged = new Set(logged.map(([, , link = '']) => commentKey(link)));

  const rounds = comments.flatMap(({ body: text, link }) => {
    const assessment = parseAssessment(text);
    const isNew = !isLogged.has(commentKey(link));
    return assessment
      ? [{ assessment, link, isNew, isMalformed: isNew && inspectAssessment(assessment).some(isError) }]
      : [];
  });
  const sound = rounds.filter(({ isMalformed }) => !isMalformed);
  const fresh = sound.filter(({ isNew }) => isNew);
  const result = {
    folded: fresh.map(({ link }) => link),
    malformed: rounds.filter(({ isMalformed }) => isMalformed).map(({ link }) => link),
  };

  const items = (name: SectionName): ReturnType<typeof listItems> => listItems(read(name));
  const ledger = new Ledger(
    { constraints: items('Constraints'), facts: items('Verified facts'), questions: items('Open questions') },
    sound,
  );
  if (fresh.length === 0 && !ledger.dropsQuestions) return { body: original, ...result };

  const change = (name: SectionName, edit: (content: string) => string): void => editSection(body, name, edit);
  const notices: string[] = [];
  const rewrite = (name: keyof Assessment['prose'], section: SectionName): void => {
    const said = sound.filter(({ assessment }) => assessment.prose[name]);
    const textOf = ({ assessment }: (typeof said)[number]): string => nestedBelow(assessment.prose[name] ?? '', 4);
    const latest = said.at(-1);
    // A comment that is folded late must not undo what a later one said.
    if (!latest?.isNew) return;
    change(section, (before) => {
      const folded = said.filter(({ isNew }) => !isNew).map(textOf);
      const { content, displaced, keepsText } = rewritten(name, before, textOf(latest), folded);
      if (displaced) {
        setAside(body, section, EARLIER[name], displaced);
        notices.push(`${section} is replaced. What people wrote there is now under "${EARLIER[name]}".`);
      }
      if (keepsText && name === 'solution')
        notices.push(`${section} is replaced. What people added there stays below it: check that it still applies.`);
      return asContent(content);
    });
  };
  const firstNumber = highest(logged.map(([, number]) => Number(number))) + 1;

  for (const part of body.parts.filter(({ key }) => key === headingKey('Open questions'))) {
    part.content = withoutItems(
      part.content,
      listItems(part.content).filter((item) => ledger.drops(item)),
    );
  }
  rewrite('problem', 'Problem');
  change('Constraints', (content) => withItems(content, ledger.newConstraints));
  change('Proposed solution', (content) => content);
  rewrite('solution', 'Proposed solution');
  change('Verified facts', (content) => withItems(content, ledger.newFacts));
  change('Open questions', (content) =>
    withItems(
      content,
      ledger.newQuestions.map((question) => `[ ] ${question}`),
    ),
  );
  change('Research log', (content) =>
    withItems(
      content,
      fresh.map(({ assessment, link }, index) => logEntry(firstNumber + index, link, assessment)),
    ),
  );
  const open = items('Open questions').filter(({ isTicked }) => isTicked === false);
  notices.push(...ledger.strayAnswers.map((answer) => strayNotice(answer, open)));
  return { body: withLineEndsOf(original, joinBody({ ...body, parts: inOrder(body.parts) })), ...result, notices };
}

const logEntry = (number: number, link: string, { fields }: Assessment): string =>
  `[Ship-readiness ${number}](${link}) — ${truncate(fields.summary?.text ?? '', MAX_SUMMARY_LENGTH)}`;

function strayNotice(answer: string, open: readonly { text: string }[]): string {
  const fact = `The Resolved line "${truncate(answer, MAX_SUMMARY_LENGTH)}" matches no open question, so it is only added as a fact.`;
  if (open.length === 0) return fact;
  const questions = open.slice(0, MOST_QUESTIONS_NAMED).map(({ text }) => `  ${truncate(text, MAX_SUMMARY_LENGTH)}`);
  return [`${fact} If it answers one that is still open, tick that in the body:`, ...questions].join('\n');
}

function setAside({ parts }: Body, from: SectionName, title: string, text: string): void {
  const part = parts.find(({ key }) => key === headingKey(title));
  if (part) part.content = asContent(paragraphs(part.content.replace(/^\s*\n/, '').trimEnd(), text));
  else parts.splice(parts.findIndex(({ key }) => key === headingKey(from)) + 1, 0, newPart(title, text));
}

function editSection(body: Body, name: SectionName, edit: (content: string) => string): void {
  const part = body.parts.find(({ key }) => key === headingKey(name)) ?? newPart(name, EMPTY_SECTION);
  if (!body.parts.includes(part)) name === 'Problem' ? body.parts.unshift(part) : body.parts.push(part);
  const edited = edit(part.content.trim() === EMPTY_SECTION ? '' : part.content);
  part.content = edited.trim() ? edited : asContent(EMPTY_SECTION);
}

/** Puts our sections in their order. Each of people's own stays behind the section that it followed. */
export function inOrder(parts: readonly Part[]): Part[] {
  let rank = -1;
  const ranked = parts.map((part) => {
    if (SECTION_KEYS.includes(part.key)) rank = SECTION_KEYS.indexOf(part.key);
    return { part, rank };
  });
  return ranked.sort((a, b) => a.rank - b.rank).map(({ part }) => part);
}
