import { NUMBER_PATTERN, parseAdrName } from './pid.ts';
import { DEFAULT_NAMING, type Naming, type ReadBack, readBack } from './templates.ts';

/** What a name tells about its issue. With neither prefix nor repository, it is in the project's own tracker. */
export interface Reference extends ReadBack {
  /** `owner/name`. */
  repo?: string;
  host?: string;
  /** The name was a branch, an ADR's path and so on, rather than a plain id. */
  from?: keyof Naming | 'adr';
}

const N = `(?<n>${NUMBER_PATTERN})`;
const REPO = '(?<repo>[\\w.-]+/[\\w.-]+)';
const PLAIN_FORMS = [
  `^(?:#|GH-)?${N}$`,
  `^(?<prefix>[A-Z][A-Z0-9]*)-${N}(?:\\.\\d+)?$`,
  `^${REPO}#${N}$`,
  `^https?://(?:www\\.)?(?<host>[^/]+)/${REPO}/issues/${N}(?:[/?#]\\S*)?$`,
  `^(?:file://|[./~]|[A-Z]:)(?:.*/)?threads/(?<prefix>[A-Z][A-Z0-9]*)-${N}/[\\w-]+\\.md$`,
].map((source) => new RegExp(source, 'i'));

const MAX_NAME_LENGTH = 2000;

/** Reads an id, a number or a URL. */
export function parsePlainReference(name: string): Reference | undefined {
  const groups = PLAIN_FORMS.map((form) => form.exec(name.trim())?.groups).find(Boolean);
  return (
    groups && { number: Number(groups.n), prefix: groups.prefix?.toUpperCase(), repo: groups.repo, host: groups.host }
  );
}

/**
 * Reads any of an issue's names. Where it could be read in several ways, one with a known prefix wins.
 * The default templates are tried too, since names outlive a change of settings.
 */
export function parseReference(name: string, naming: Naming, prefixes: readonly string[]): Reference | undefined {
  if (name.length > MAX_NAME_LENGTH) return undefined;
  const asPath = name.trim().replaceAll('\\', '/').replace(/\/$/, '');
  const adr = parseAdrName(asPath);
  const through = (templates: Naming, from: keyof Naming, text: string): Reference | undefined => {
    const found = readBack(from, templates, text);
    return found && { ...found, from };
  };
  const readings = [
    parsePlainReference(name),
    // A title may end in the path of another issue's ADR.
    through(naming, 'pr', name.trim()),
    adr && { ...adr, from: 'adr' as const },
    ...[naming, DEFAULT_NAMING].flatMap((templates) => [
      through(templates, 'branch', name.trim().replace(/^(?:refs\/heads|(?:refs\/remotes\/)?origin)\//, '')),
      through(templates, 'pr', name.trim()),
      through(templates, 'worktree', asPath),
    ]),
  ].filter((reading) => reading !== undefined);
  return readings.find(({ prefix }) => !prefix || prefixes.includes(prefix)) ?? readings[0];
}
