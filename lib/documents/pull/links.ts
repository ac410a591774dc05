import { paragraphs } from '../../base/text.ts';
import { escapeMarkdown } from '../markdown.ts';
import { baseName } from '../names/pid.ts';

export interface Links {
  /** As GitHub reads it: `#42`, or `owner/name#42`. */
  issues: string[];
  /** Only the pull request that brings the work to the default branch closes its issue. */
  isFinal: boolean;
  adrs: { path: string; url: string }[];
  /** The number of the pull request that this one is stacked on. */
  parent?: number;
}

export function linksText({ issues, isFinal, adrs, parent }: Links): string {
  return paragraphs(
    ...issues.map((issue) => `${isFinal ? 'Closes' : 'Refs'} ${issue}`),
    ...adrs.map(({ path, url }) => `ADR: [${escapeMarkdown(baseName(path))}](${url})`),
    parent ? `Stacked on #${parent}` : undefined,
  );
}
