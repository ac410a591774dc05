const path = require('node:path');
const esbuild = require('esbuild');

/**
 * Bundles bin/<script>.ts with all that it imports.
 * @param {string} root
 * @param {string} script
 * @param {boolean} isForDebugging keeps names and lines, at the cost of a slower start
 * @returns {Promise<import('./cache.cjs').Built>}
 */
async function bundle(root, script, isForDebugging) {
  const schemaFiles = /** @type {string[]} */ ([]);
  const { outputFiles, metafile } = await esbuild.build({
    absWorkingDir: root,
    stdin: {
      contents: `import script from './bin/${script}.ts'; script.main(process.argv.slice(2));`,
      resolveDir: root,
    },
    bundle: true,
    write: false,
    metafile: true,
    platform: 'node',
    target: 'node20',
    format: 'cjs',
    mainFields: ['module', 'main'],
    banner: { js: '"use strict";' },
    supported: { 'dynamic-import': false },
    minify: !isForDebugging,
    logLevel: 'silent',
    plugins: [precompiledSchemas(root, schemaFiles)],
  });
  await esbuild.stop();
  const inputs = Object.keys(metafile.inputs).filter((file) => !file.startsWith('<'));
  const watched = new Set([...inputs.map(packageOrFile), ...schemaFiles, 'package.json', __filename]);
  return { source: outputFiles[0]?.text ?? '', inputs: [...watched].map((file) => path.resolve(root, file)) };
}

/**
 * A library changes as a whole, so its package.json stands for all of its files.
 * @param {string} file
 */
function packageOrFile(file) {
  const folder = /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file)?.[0];
  return folder ? `${folder}/package.json` : file;
}

/**
 * Compiling schemas costs more than the rest of a command, so the bundle gets ajv's generated code instead.
 * @param {string} root
 * @param {string[]} schemaFiles receives the files that were read
 * @returns {import('esbuild').Plugin}
 */
function precompiledSchemas(root, schemaFiles) {
  return {
    name: 'precompiled-schemas',
    setup(build) {
      build.onLoad({ filter: /lib[\\/]schemas[\\/]validators\.cjs$/ }, () => {
        const { compileSchemas } = require('./schemas.cjs');
        const { ajv, names, files } = compileSchemas(root);
        schemaFiles.push(...files);
        const exported = Object.fromEntries(names.map((name) => [name, name]));
        return { contents: require('ajv/dist/standalone').default(ajv, exported), resolveDir: root };
      });
    },
  };
}

module.exports = { bundle };
