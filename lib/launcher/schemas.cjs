const { readdirSync, readFileSync } = require('node:fs');
const path = require('node:path');
const { Ajv } = require('ajv');

/**
 * Loads every schemas/<name>.schema.json into ajv under its name.
 * @param {string} root
 */
function compileSchemas(root) {
  const folder = path.join(root, 'schemas');
  const ajv = new Ajv({ allErrors: true, verbose: true, allowUnionTypes: true, code: { source: true } });
  const files = readdirSync(folder)
    .filter((name) => name.endsWith('.schema.json'))
    .map((name) => path.join(folder, name));
  const names = files.map((file) => {
    const name = path.basename(file, '.schema.json');
    ajv.addSchema(JSON.parse(readFileSync(file, 'utf8')), name);
    return name;
  });
  return { ajv, names, files: [folder, ...files] };
}

module.exports = { compileSchemas };
