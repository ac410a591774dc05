// A feature folder is the unit that an ADR belongs to. It is told from paths alone, so it works in any language.
import { getOrAdd } from '../base/collections.ts';
import { foldersAbove } from './footprint/overlap.ts';

export const MANIFEST =
  /(?:^|\/)(?:package\.json|Cargo\.toml|go\.mod|pyproject\.toml|setup\.py|pom\.xml|build\.gradle(?:\.kts)?|[^/]+\.csproj|mix\.exs)$/;
const CODE =
  /\.(?:[cm]?[jt]sx?|py|rb|go|rs|java|kts?|scala|swift|cs|fs|php|c|cc|cpp|h|hpp|m|mm|exs?|erl|hs|ml|clj|lua|dart|zig|vue|svelte|astro|sh|sql|r|jl|tf)$/i;
const NOT_PRODUCT =
  /(?:^|\/)(?:\.[^/]+|node_modules|vendor|third_party|dist|docs?|examples?|fixtures|tests?|specs?|__tests__|e2e|testdata)\/|[._-](?:test|spec)\.\w+$|\.md$/i;

/** Folders that hold a monorepo's packages. */
const PACKAGE_HOLDERS = ['packages', 'apps', 'services', 'libs', 'crates', 'plugins'];
/** Folders that hold features without being one. */
const FEATURE_HOLDERS = ['src', 'source', 'lib', 'app', 'internal', 'pkg', 'cmd', 'features', 'modules'];

export const isProductCode = (file: string): boolean => CODE.test(file) && !NOT_PRODUCT.test(file);

/** Tests and docs follow the code that they are about, and say nothing of where a decision belongs. */
export const isSupporting = (file: string): boolean => NOT_PRODUCT.test(file);

/** Returns a function from any file to its feature folder: the empty string where it is in none. */
export function featureFinder(files: readonly string[]): (file: string) => string {
  const parentOf = (file: string): string => foldersAbove(file)[0] ?? '';
  const packages = new Set(files.filter((file) => MANIFEST.test(file) && !isSupporting(file)).map(parentOf));
  const pythonPackages = new Set(files.filter((file) => file.endsWith('/__init__.py')).map(parentOf));
  const subfolders = new Map<string, Set<string>>();
  for (const folder of new Set(files.filter(isProductCode).map(parentOf))) {
    for (const inner of [folder, ...foldersAbove(folder)].filter(Boolean))
      getOrAdd(subfolders, parentOf(inner), () => new Set()).add(inner);
  }
  const childCount = (folder: string): number => subfolders.get(folder)?.size ?? 0;

  /** The namespace of a JVM project, or the one package of a Python project, wraps all of its features. */
  const isWrapper = (folder: string): boolean =>
    (/(?:^|\/)src\/main(?:\/|$)/.test(folder) || pythonPackages.has(folder)) &&
    childCount(folder) > 0 &&
    (childCount(parentOf(folder)) === 1 || /src\/main(?:\/\w+)?$/.test(folder));

  const known = new Map<string, string>();
  const featureOfFolder = (folder: string): string => {
    const chain = [folder, ...foldersAbove(folder)].filter(Boolean).reverse();
    const isPackage = (candidate: string): boolean =>
      packages.has(candidate) || PACKAGE_HOLDERS.includes(parentOf(candidate));
    const base = chain.findLast(isPackage) ?? '';
    const inside = chain.slice(chain.indexOf(base) + 1);
    const depth = inside.findIndex(
      (inner) => !FEATURE_HOLDERS.includes(inner.slice(inner.lastIndexOf('/') + 1)) && !isWrapper(inner),
    );
    if (depth === -1) return base || (/^(?:src|source)(?:\/|$)/.test(folder) || childCount(folder) > 0 ? '' : folder);
    return base && depth === 0 ? base : (inside[depth] ?? '');
  };
  return (file) => getOrAdd(known, parentOf(file), () => featureOfFolder(parentOf(file)));
}
