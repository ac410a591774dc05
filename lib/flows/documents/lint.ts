import fs from 'node:fs';
import path from 'node:path';
import { unique } from '../../base/collections.ts';
import { Refusal } from '../../base/errors.ts';
import { normalise } from '../../base/text.ts';
import { hasConfiguredPrefix } from '../../documents/adr/rules.ts';
import { judgeDiagrams } from '../../documents/diagrams/judge.ts';
import type { Finding } from '../../documents/findings.ts';
import { inspect, kindByPath, toFindings, unreadable } from '../../documents/lint.ts';
import { parseAssessment } from '../../documents/thread/assessment.ts';
import { inspectAssessment } from '../../documents/thread/assessment-rules.ts';
import { kindOf, readText } from '../../files/read.ts';
import { listFiles } from '../../git/files.ts';
import { findLayout } from '../../git/layout.ts';
import { parseDiagram } from '../../mermaid/parser.ts';
import { type Project, shownPath } from '../project.ts';
import { placeOf } from './files.ts';
import { lineCounter } from './line-counter.ts';

interface Linted {
  /** The documents that were checked. */
  files: string[];
  findings: Finding[];
}

/** With no path, the whole working tree. */
export async function lintPaths(project: Project, paths: readonly string[]): Promise<Linted> {
  const named = paths.length > 0 ? paths.map((typed) => path.resolve(project.cwd, typed)) : [project.layout.checkout];
  const files = await Promise.all(named.map((file) => (kindOf(file) === 'folder' ? documentsIn(file) : file)));
  const linted: Linted = { files: [], findings: [] };
  for (const file of unique(files.flat())) {
    if (!kindOf(file))
      throw new Refusal(`There is no file ${shownPath(project, file)}.`, { next: 'Check the path, then try again.' });
    const findings = await lintFile(project, file, named.includes(file));
    if (findings) linted.files.push(shownPath(project, file));
    else if (named.includes(file))
      project.warn(
        `${shownPath(project, file)} is not a survey, one of our ADRs or a ship-readiness comment, so it was not checked.`,
      );
    linted.findings = linted.findings.concat(findings ?? []);
  }
  return linted;
}

async function documentsIn(folder: string): Promise<string[]> {
  const names = findLayout(folder)
    ? await listFiles(folder, ['*.md', '*pathways*.html'])
    : fs.readdirSync(folder, { recursive: true, encoding: 'utf8' });
  return names
    .sort()
    .map((name) => path.join(folder, name))
    .filter((file) => (kindByPath(file) || file.endsWith('.md')) && kindOf(file) === 'file');
}

/** Gives nothing for a file that is not ours to judge. */
export async function lintFile(project: Project, file: string, isNamed = false): Promise<Finding[] | undefined> {
  const shown = shownPath(project, file);
  const kind = kindByPath(file);
  const place = placeOf(project, file);
  let text: string;
  try {
    text = normalise(readText(file, shown));
  } catch (error) {
    const isOurs = isNamed || place.isSurveyHome || (kind === 'adr' && hasConfiguredPrefix(file, place.prefixes));
    return isOurs ? toFindings([unreadable(error)], '', shown) : undefined;
  }
  if (!kind)
    return isNamed || /^\s*#+ *ship.readiness assessment/i.test(text)
      ? lintAssessment(project, text, shown)
      : undefined;
  const { isOurs, faults, diagrams } = await inspect(kind, text, place);
  return isOurs ? toFindings([...faults, ...(await judgeDiagrams(diagrams, parseDiagram))], text, shown) : undefined;
}

/** Gives nothing for a comment that is not a ship-readiness assessment. */
export function lintAssessment(project: Project, comment: string, name: string): Finding[] | undefined {
  const assessment = parseAssessment(comment);
  return (
    assessment && toFindings(inspectAssessment(assessment, lineCounter(project.checkout)), normalise(comment), name)
  );
}
