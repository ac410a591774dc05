import { posix } from 'node:path';
import { groupBy } from '../../base/collections.ts';
import { asList, asObject, asText, type JsonObject, tryParseJson } from '../../base/json.ts';
import { normalise } from '../../base/text.ts';
import { featureFinder, isProductCode } from '../features.ts';
import type { ReadProjectFile } from '../proposals/stack.ts';

export const STACK_FILE = '.workflow/project-tech.json';

const LANGUAGES = Object.entries({
  TypeScript: 'ts tsx mts cts',
  JavaScript: 'js jsx mjs cjs',
  Python: 'py',
  Ruby: 'rb',
  Go: 'go',
  Rust: 'rs',
  Java: 'java',
  Kotlin: 'kt kts',
  Scala: 'scala',
  Swift: 'swift',
  'C#': 'cs',
  PHP: 'php',
  C: 'c',
  'C++': 'cc cpp hpp',
  Elixir: 'ex exs',
  Dart: 'dart',
  Lua: 'lua',
  Shell: 'sh',
}).flatMap(([name, endings]) => endings.split(' ').map((ending) => [`.${ending}`, name] as const));

const FRAMEWORKS =
  'react next vue nuxt svelte @angular/core express fastify @nestjs/core electron django flask fastapi rails spring-boot axum actix-web tokio gin-gonic phoenix laravel'.split(
    ' ',
  );
const TEST_FRAMEWORKS = 'jest vitest mocha @playwright/test cypress pytest rspec junit testify phpunit'.split(' ');
const BUNDLERS = 'vite webpack esbuild rollup'.split(' ');
const BUILD_FILES = {
  'package-lock.json': 'npm',
  'pnpm-lock.yaml': 'pnpm',
  'yarn.lock': 'yarn',
  'bun.lock': 'bun',
  'Cargo.toml': 'cargo',
  'go.mod': 'go',
  'pom.xml': 'maven',
  'build.gradle': 'gradle',
  'build.gradle.kts': 'gradle',
  'uv.lock': 'uv',
  'poetry.lock': 'poetry',
  Gemfile: 'bundler',
  'mix.exs': 'mix',
  'composer.json': 'composer',
  'CMakeLists.txt': 'cmake',
  Makefile: 'make',
};
const MANIFESTS =
  'pyproject.toml requirements.txt Cargo.toml go.mod pom.xml build.gradle build.gradle.kts Gemfile mix.exs composer.json'.split(
    ' ',
  );
const MAX_COMPONENTS = 12;

const largestFirst = (groups: Map<string, string[]>): [string, string[]][] =>
  [...groups].filter(([name]) => name).sort((a, b) => b[1].length - a[1].length);

/** What a project's own files show of it, in CCW's format. What would take judgement, such as its style, is left out. */
export function detectStack(
  folderName: string,
  files: readonly string[],
  read: ReadProjectFile,
  now: string,
): JsonObject {
  const manifest = asObject(tryParseJson(normalise(read('package.json') ?? '')));
  const packages = Object.keys({ ...asObject(manifest.dependencies), ...asObject(manifest.devDependencies) });
  const declared = MANIFESTS.map((name) => read(name) ?? '')
    .join('\n')
    .replace(/^\s*(?:#|\/\/|description\b).*/gm, '');
  const used = (names: readonly string[]): string[] =>
    names.filter((name) => packages.includes(name) || new RegExp(`(?:^|["'>/:])${name}(?![a-z])`, 'im').test(declared));
  const languageOf = new Map<string, string>(LANGUAGES);
  const code = files.filter(isProductCode);
  const languages = largestFirst(groupBy(code, (file) => languageOf.get(posix.extname(file).toLowerCase()) ?? ''));
  const usesNodeTest = /\bnode\b.* --test\b/.test(asText(asObject(manifest.scripts).test) ?? '');
  return {
    project_name: asText(manifest.name) ?? folderName,
    initialized_at: now,
    overview: {
      description: asText(manifest.description) ?? '',
      technology_stack: {
        languages: languages.map(([name, { length }], index) => ({ name, file_count: length, primary: index === 0 })),
        frameworks: used(FRAMEWORKS),
        build_tools: [
          ...Object.entries(BUILD_FILES).flatMap(([file, tool]) => (files.includes(file) ? tool : [])),
          ...used(BUNDLERS),
        ],
        test_frameworks: [...used(TEST_FRAMEWORKS), ...(usesNodeTest ? ['node:test'] : [])],
      },
      key_components: largestFirst(groupBy(code, featureFinder(files)))
        .slice(0, MAX_COMPONENTS)
        .map(([path]) => ({ name: posix.basename(path), path })),
    },
    features: [],
  };
}

/** The file as labelled lines, whoever wrote it. */
export function describeStack(file: JsonObject): string[] {
  const overview = asObject(file.overview);
  const facts = {
    about: overview.description,
    ...asObject(overview.technology_stack ?? file.technology_stack),
    ...asObject(overview.architecture),
    components: overview.key_components,
  };
  return Object.entries(facts).flatMap(([label, value]) => {
    const names = asList(value).flatMap(
      (entry) => asText(entry) ?? asText(asObject(entry).path ?? asObject(entry).name) ?? [],
    );
    return names.length > 0 ? `${label.replaceAll('_', ' ')}: ${names.join(', ')}` : [];
  });
}
