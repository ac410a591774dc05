import type { Assessment } from './assessment.ts';
import type { ListItem } from './body.ts';
import { claimOf, namesOfQuestion, splitsOf, wordsOf } from './statements.ts';

interface Round {
  assessment: Assessment;
  /** The research log does not list it yet. */
  isNew: boolean;
}

const textsOf = ({ lists }: Assessment, ...names: (keyof Assessment['lists'])[]): string[] =>
  names.flatMap((name) => lists[name] ?? []).map(({ text }) => text);

/** Works out what a compaction adds to the body's lists, and which of its questions go. */
export class Ledger {
  readonly newConstraints: string[] = [];
  readonly newFacts: string[] = [];
  readonly newQuestions: string[] = [];
  /** The new Resolved lines that answer nothing that was ever asked. */
  readonly strayAnswers: string[];
  readonly dropsQuestions: boolean;
  /** The words of all that the new rounds verify or resolve. */
  readonly #settledNow = new Set<string>();

  constructor(body: Record<'constraints' | 'facts' | 'questions', ListItem[]>, rounds: readonly Round[]) {
    const lastSettled = new Map<string, number>();
    rounds.forEach(({ assessment, isNew }, index) => {
      for (const words of settledBy(assessment)) {
        lastSettled.set(words, index);
        if (isNew) this.#settledNow.add(words);
      }
    });

    const constraints = new Set(body.constraints.map(({ text }) => wordsOf(text)));
    const facts = new Set(body.facts.flatMap(({ text }) => [claimOf(text), wordsOf(text)]));
    const addFact = (text: string, words: string): void => {
      if (!facts.has(words)) this.newFacts.push(text);
      facts.add(words).add(wordsOf(text));
    };
    const asked = new Set(rounds.flatMap(({ assessment }) => textsOf(assessment, 'questions', 'risks').map(wordsOf)));
    const dropped = body.questions.filter((item) => this.drops(item));
    for (const item of dropped.filter((question) => holdsOwnWords(question, asked)))
      this.newFacts.push(item.text + item.rest);
    this.dropsQuestions = dropped.length > 0;

    const everAsked = new Set([...asked, ...body.questions.map(({ text }) => text)].flatMap(namesOfQuestion));
    this.strayAnswers = rounds
      .flatMap(({ assessment, isNew }) => (isNew ? textsOf(assessment, 'resolved') : []))
      .filter((answer) => !headsOf(answer).some((head) => everAsked.has(head)));

    // A ticked question counts as present, so a comment written before the tick cannot bring it back.
    const questions = new Set(
      body.questions.filter((item) => item.isTicked || !this.drops(item)).flatMap(({ text }) => namesOfQuestion(text)),
    );
    rounds.forEach(({ assessment, isNew }, index) => {
      if (!isNew) return;
      for (const text of textsOf(assessment, 'constraints')) {
        if (!constraints.has(wordsOf(text))) this.newConstraints.push(text);
        constraints.add(wordsOf(text));
      }
      for (const text of textsOf(assessment, 'verified')) addFact(text, claimOf(text));
      for (const text of textsOf(assessment, 'resolved')) addFact(text, wordsOf(text));
      // Within one comment, two items that start alike are still two.
      const raised = new Map(textsOf(assessment, 'questions', 'risks').map((text) => [wordsOf(text), text]));
      const open = [...raised.values()].filter(
        (text) =>
          !isRepeat(text, questions) && namesOfQuestion(text).every((name) => (lastSettled.get(name) ?? -1) < index),
      );
      for (const text of open) {
        this.newQuestions.push(text);
        for (const name of namesOfQuestion(text)) questions.add(name);
      }
    });
  }

  drops({ text, isTicked }: ListItem): boolean {
    return (
      isTicked === true || (isTicked === false && namesOfQuestion(text).some((name) => this.#settledNow.has(name)))
    );
  }
}

/** A risk is the same under a new reason. One word before the dash, as in "iOS — may stall", is only its topic. */
function isRepeat(question: string, known: ReadonlySet<string>): boolean {
  const [whole = '', head = ''] = namesOfQuestion(question);
  return known.has(whole) || (head.includes(' ') && known.has(head));
}

const headsOf = (text: string): string[] => splitsOf(text).map(({ head }) => wordsOf(head));

function settledBy(assessment: Assessment): string[] {
  return [...textsOf(assessment, 'verified').map(claimOf), ...textsOf(assessment, 'resolved').flatMap(headsOf)];
}

/** Whether someone wrote a question, or an answer on or under it. It is kept as a fact when the question goes. */
function holdsOwnWords({ text, rest, isTicked }: ListItem, asked: ReadonlySet<string>): boolean {
  if (rest.trim()) return true;
  const words = wordsOf(text);
  if (asked.has(words)) return false;
  return (
    isTicked ||
    splitsOf(text).length > 0 ||
    /\?\s*\S/.test(text) ||
    [...asked].some((question) => words.startsWith(question))
  );
}
