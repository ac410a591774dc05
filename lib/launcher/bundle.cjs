const path = require('node:path');
const esbuild = require('esbuild');

/**
 * Bundles bin/<script>.ts with all that it imports.
 * @param {string} root
 * @param {string} script
 * @param {boolean} isForDebugging keeps names and lines, at the cost of a slower start
 * @param {string} [verbFile] the one file of verbs that the bundle has to serve
 * @returns {Promise<import('./cache.cjs').Built>}
 */
async function bundle(root, script, isForDebugging, verbFile) {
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
    plugins: [precompiledSchemas(root, schemaFiles), ...(verbFile ? [servingOnly(verbFile)] : [])],
  });
  await esbuild.stop();
  const inputs = Object.keys(metafile.inputs).filter((file) => !file.startsWith('<'));
  const watched = new Set([...inputs.map(packageOrFile), ...schemaFiles, 'package.json', __filename]);
  return { source: outputFiles[0]?.text ?? '', inputs: [...watched].map((file) => path.resolve(root, file)) };
}

/**
 * Leaves out what other files of verbs load late, since even code that never runs costs time to read.
 * @param {string} verbFile
 * @returns {import('esbuild').Plugin}
 */
function servingOnly(verbFile) {
  return {
    name: 'serving-only',
    setup(build) {
      build.onResolve({ filter: /^\./ }, ({ kind, importer, path: wanted }) => {
        const isVerbs = /lib[\\/]cli[\\/](?:issue|queue)[\\/][^\\/]+$/.test(importer);
        const isUnused = kind === 'dynamic-import' && isVerbs && path.basename(importer) !== verbFile;
        return isUnused ? { path: wanted, external: true } : undefined;
      });
    },
  };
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
