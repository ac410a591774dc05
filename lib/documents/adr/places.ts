// Where teams keep ADRs, told from paths alone.
import { escapeRegExp } from '../../base/text.ts';
import { featureOfAdr, isInAdrFolder, parseAdrName } from '../names/pid.ts';

/** Each holds at the top of the repository and in any folder below it. */
export const USUAL_FOLDERS = [
  ...['docs', 'doc'].flatMap((docs) =>
    ['adr', 'adrs', 'decisions', 'architecture/decisions', 'architecture/adr', 'architecture-decisions'].map(
      (name) => `${docs}/${name}`,
    ),
  ),
  '.archgate/adrs',
];

/** A folder that a tool's own file says holds ADRs, and the folder that they are about. */
export interface DeclaredFolder {
  folder: string;
  home: string;
}

export interface AdrPlace {
  path: string;
  /** The folder that the ADR is about: empty for the whole repository. */
  home: string;
}

const MARKDOWN = /\.(?:mdx?|markdown)$/i;
const NOT_THE_TEAMS =
  /(?:^|\/)(?:node_modules|vendor|third_party|testdata|_*fixtures_*)(?:\/|$)|(?:^|[/_-])tests?_*\/./i;

const atAnyDepth = (folders: readonly string[]): RegExp =>
  new RegExp(`^(?:(.*?)/)??(?:${folders.map((one) => escapeRegExp(one).replaceAll('\\*', '[^/]*')).join('|')})/`, 'i');

/** The ADRs in `docs/site/docs/adr` are not about the documentation. */
const outsideDocs = (home: string): string => home.replace(/(?:^|\/)docs?(?:\/.*)?$/, '');

const IN_USUAL_FOLDER = atAnyDepth(USUAL_FOLDERS);

/** The Markdown files that may be ADRs. `packageOf` gives the nearest folder above a file that has a manifest. */
export function placesAmong(
  files: readonly string[],
  folders: { declared: readonly DeclaredFolder[]; configured: readonly string[] },
  packageOf: (file: string) => string,
): AdrPlace[] {
  const declared = folders.declared.toSorted((a, b) => b.folder.length - a.folder.length);
  const inConfigured = folders.configured.length > 0 ? atAnyDepth(folders.configured) : undefined;
  const homeOf = (file: string): string | undefined => {
    const usual = IN_USUAL_FOLDER.exec(file);
    const named = declared.find(({ folder }) => file.startsWith(`${folder}/`));
    const configured = inConfigured?.exec(file);
    // A setting that spells a folder out from the top is meant, even among fixtures.
    if (configured && !configured[1]) return usual ? (usual[1] ?? '') : packageOf(file);
    const home = named?.home || (usual ? (usual[1] ?? '') : named ? '' : configured?.[1]);
    return home !== undefined && !NOT_THE_TEAMS.test(home) ? outsideDocs(home) : undefined;
  };
  return files
    .filter((file) => MARKDOWN.test(file))
    .flatMap((path) => {
      const home =
        homeOf(path) ??
        (isInAdrFolder(path) && (parseAdrName(path)?.prefix ?? 'ADR') !== 'ADR' ? featureOfAdr(path) : undefined);
      return home === undefined ? [] : { path, home };
    });
}

/** A file's name without its extension. An ADR with a folder of its own, as `0007-queues/README.md`, has the folder's. */
export function adrNameOf(file: string): string {
  const [name = '', folder = ''] = file.replace(MARKDOWN, '').split('/').reverse();
  return /^(?:readme|_?index)$/i.test(name) && /^(?:[a-z]+[-_]?)?\d{2,}[-_][a-z]/i.test(folder) ? folder : name;
}

const INDEX = /^(?:readme|_?index|toc|summary|_sidebar|contributing|changelog|agents|claude)(?:\.[\w-]+)?$/i;
const SAYS_NO_SUBJECT =
  /^(?:m?adr\d*|decisions?|records?|architectur(?:e|al)|template|bare|minimal|short|long|full|\d*|[xn]+|y+m+d+)$/i;

/** `0012-use-a-template.md` is a decision, and `0000-adr-template.md` is none. */
export function isTemplateOrIndex(file: string): boolean {
  const name = adrNameOf(file);
  const words = name.split(/[-_ .]/);
  const isTemplate =
    /template/i.test(name) &&
    (words.every((word) => SAYS_NO_SUBJECT.test(word)) || /(?:^|\D)0+[-_]template$/i.test(name));
  return isTemplate || INDEX.test(name) || /(?:^|\/)[._]?templates?\/[^/]+$/i.test(file);
}
