import { count, listWords, paragraphs } from '../../base/text.ts';
import { codeSpan } from '../markdown.ts';
import { bullets, sentence } from './wording.ts';

export interface Review {
  /** Who has reviewed the branch, apart from people on GitHub. */
  by: string[];
  findings: {
    severity: 'P0' | 'P1' | 'P2';
    text: string;
    path?: string;
    line?: number;
    resolved?: boolean;
    resolution?: string;
  }[];
}

const SEVERITIES = { P0: 'Blocking', P1: 'Should be fixed', P2: 'Minor' };

function findingText({ severity, text, path, line, resolution }: Review['findings'][number]): string {
  const place = path ? ` (${codeSpan(line ? `${path}:${line}` : path)})` : '';
  // The commit that is named may have been rewritten since.
  const outcome = resolution?.replace(/^Fixed by [0-9a-f]+$/, 'Fixed.');
  return `**${SEVERITIES[severity]}**${place}: ${sentence(text)}${outcome ? ` → ${sentence(outcome)}` : ''}`;
}

export function reviewText({ by, findings }: Review): string {
  if (by.length === 0 && findings.length === 0) return '';
  const bySeverity = findings.toSorted((a, b) => a.severity.localeCompare(b.severity));
  const open = bySeverity.filter(({ resolved }) => !resolved).map(findingText);
  const settled = bySeverity.filter(({ resolved }) => resolved).map(findingText);
  const names = by.map((name) => (name === 'agent' ? 'an AI agent' : sentence(name)));
  const found =
    findings.length === 0 ? 'no findings' : `${count(findings.length, 'finding')}, ${open.length} still open`;
  return paragraphs(
    `Reviewed${by.length > 0 ? ` by ${listWords(names)}` : ''}: ${found}.`,
    open.length > 0 && `Still open:\n\n${bullets(open)}`,
    settled.length > 0 && `Settled:\n\n${bullets(settled)}`,
  );
}
