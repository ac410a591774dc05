import type { GitHub } from './connect.ts';
import { query } from './requests.ts';

export const PAGE_SIZE = 100;
export const PAGE_INFO = 'pageInfo { hasNextPage endCursor }';

export interface Page<T> {
  nodes: (T | null)[];
  pageInfo: { hasNextPage: boolean; endCursor: string | null };
}

/** Reads pages until the list ends or `limit` entries are in hand. */
export async function collect<T>(
  readPage: (after: string | null) => Promise<Page<T> | null | undefined>,
  limit = Number.POSITIVE_INFINITY,
): Promise<T[]> {
  const entries: T[] = [];
  let after: string | null = null;
  do {
    const page: Page<T> | null | undefined = await readPage(after);
    entries.push(...(page?.nodes ?? []).filter((node) => node !== null));
    after = page?.pageInfo.hasNextPage ? page.pageInfo.endCursor : null;
  } while (after && entries.length < limit);
  return entries.slice(0, limit);
}

/** A list that belongs to a node, such as the labels of an issue. */
interface List<T> {
  /** Selects the first page, inside a query for the node. */
  firstPage: string;
  /** The whole list. Given the first page, it asks only for what did not fit there. */
  all(github: GitHub, nodeId: string, firstPage?: Page<T> | null): Promise<T[]>;
}

export function listOf<T>(owners: readonly string[], field: string, fields: string): List<T> {
  const select = (after: string): string =>
    `${field}(first: ${PAGE_SIZE}${after}) { nodes { ${fields} } ${PAGE_INFO} }`;
  const document = `query Page_${field}($id: ID!, $after: String) {
    node(id: $id) { ${owners.map((owner) => `... on ${owner} { page: ${select(', after: $after')} }`).join(' ')} }
  }`;
  return {
    firstPage: select(''),
    all: (github, id, firstPage) =>
      collect(async (after) => {
        if (!after && firstPage !== undefined) return firstPage;
        return (await query<{ node: { page: Page<T> | null } }>(github, document, { id, after })).node.page;
      }),
  };
}
