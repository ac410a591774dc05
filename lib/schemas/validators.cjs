// ajv's validator for each file in schemas/. A bundle gets ajv's generated code in place of this module.
const path = require('node:path');
const { ajv, names } = require('../launcher/schemas.cjs').compileSchemas(path.resolve(__dirname, '..', '..'));

/** @type {Record<string, import('ajv').ValidateFunction | undefined>} */
module.exports = Object.fromEntries(names.map((name) => [name, ajv.getSchema(name)]));
