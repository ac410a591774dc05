import { readFileSync } from 'node:fs';
import { lazy } from '../base/collections.ts';
import { messageOf } from '../base/errors.ts';
import type { DiagramParser } from '../documents/diagrams/judge.ts';
import { dependencyPath, install } from '../system/install.ts';

interface Mermaid {
  parse(source: string): Promise<unknown>;
}

export const mermaidFile = (): string => dependencyPath('@mermaid-js/tiny/dist/mermaid.tiny.js');

// The least of a browser that parsing needs. `CSS` is asked whether the colour of a sequence diagram's box is one.
const BROWSER = `
  const window = {
    document: { nodeType: 9, createElement: () => ({}) },
    Element: class {},
    CSS: { supports: () => true },
    addEventListener() {},
  };
  const console = new Proxy({}, { get: () => () => {} });
  const globalThis = Object.create(global, { __esbuild_esm_mermaid_nm: { get: () => __esbuild_esm_mermaid_nm } });
`;

const loadMermaid = lazy(async (): Promise<Mermaid> => {
  const { root, runCached } = install();
  const exported = await runCached(root, 'mermaid', () => {
    const library = readFileSync(mermaidFile(), 'utf8');
    return {
      source: `${BROWSER}${library}\nexports.mermaid = globalThis.mermaid;`,
      inputs: [mermaidFile(), `${root}/lib/mermaid/parser.ts`],
    };
  });
  return exported.mermaid as Mermaid;
});

/** Loads Mermaid on the first call, which takes longer than all the rest of a hook. */
export const parseDiagram: DiagramParser = async (source) => {
  install().noteWork('diagrams');
  const mermaid = await loadMermaid();
  try {
    // Its patterns read a run of spaces again from each of them, and no indent is this deep.
    await mermaid.parse(source.replace(/([ \t]{200})[ \t]+/g, '$1'));
    return undefined;
  } catch (error) {
    // It reached for a part of the browser that we lack, which says nothing against the diagram.
    if (error instanceof ReferenceError) return undefined;
    const message = error instanceof Error ? error.message : messageOf(Reflect.get(Object(error), 'message') ?? error);
    return { message, isUnknownKind: error instanceof Error && error.name === 'UnknownDiagramError' };
  }
};
