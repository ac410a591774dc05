// Orders the decisions that govern some work, so that a budget cuts those that matter least.
import { sum } from '../../base/collections.ts';
import { type AdrRecord, termsOf } from './record.ts';
import type { AdrSummary } from './summary.ts';

export interface Candidate extends AdrRecord {
  /** 0 if it governs everything, and more the deeper the folder that it is confined to. */
  narrowness: number;
}

/** For a word in the title, in the decision, and elsewhere. */
const WEIGHTS = [5, 3, 1];
const CITED_FILE = 12;
const CITED_FOLDER = 4;
const MOST_TERMS = 200;
/** So many fit every budget. */
const FEW = 5;
const PLACES_FOR_THE_NARROWEST = 2;

function citation({ cites }: AdrRecord, files: readonly string[]): number {
  if (cites.some((cited) => files.some((file) => file === cited || file.endsWith(`/${cited}`)))) return CITED_FILE;
  return cites.some((cited) => files.some((file) => file.startsWith(`${cited}/`))) ? CITED_FOLDER : 0;
}

/** The narrowest lead. The rest go by the words that they share with the paths and with `about`, the rare ones counting most. */
export function ranked(candidates: readonly Candidate[], files: readonly string[], about: string): AdrSummary[] {
  const names = files.map((file) => file.replace(/\.\w+$/, '')).join(' ');
  const counting = (text: string, share: number) =>
    [...termsOf(text)].slice(0, MOST_TERMS).map((word) => [` ${word} `, share] as const);
  // The issue says what the work is about, and a path only where it is.
  const terms = new Map([...counting(names, about.trim() ? 0.5 : 1), ...counting(about, 1)]);
  const scored = candidates.map((candidate) => ({
    ...candidate,
    score: citation(candidate, files) + candidate.narrowness,
  }));
  for (const [term, share] of terms) {
    const weights = candidates.map(({ words }) => WEIGHTS[words.findIndex((part) => part.includes(term))] ?? 0);
    const rarity = Math.log((candidates.length + 1) / (sum(weights.map(Math.sign)) + 0.5));
    for (const [index, one] of scored.entries()) one.score += (weights[index] ?? 0) * rarity * share;
  }
  const isSettled = ({ summary }: Candidate): number => Number(summary.status !== 'Proposed');
  scored.sort((a, b) => b.score - a.score || isSettled(b) - isSettled(a));
  const leading = scored
    .filter(({ narrowness }) => narrowness > 0)
    .sort((a, b) => b.narrowness - a.narrowness)
    .slice(0, scored.length <= FEW ? FEW : PLACES_FOR_THE_NARROWEST);
  return [...new Set([...leading, ...scored])].map(({ summary }) => summary);
}
