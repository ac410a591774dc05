// Keeps built scripts with V8's compiled code. One file holds one entry: a line of JSON, the source, the code.
const fs = require('node:fs');
const path = require('node:path');
const vm = require('node:vm');

/** @typedef {{ source: string, inputs: string[] }} Built */
/** @typedef {{ source: string, stamps: Record<string, string>, works: string[], code?: Buffer }} Entry */

/** What this process has been asked to do. */
const works = /** @type {Set<string>} */ (new Set());

/**
 * V8 compiles a function when it first runs. So an entry is written again after a kind of work that it has not seen.
 * @param {string} work
 */
function noteWork(work) {
  works.add(work);
}

/**
 * Runs a script from the cache, building it first if any of its inputs changed.
 * @param {string} root the install
 * @param {string} name
 * @param {() => Built | Promise<Built>} build
 * @returns {Promise<Record<string, unknown>>} what the script put on `exports`
 */
async function runCached(root, name, build) {
  const folder = cacheFolder(root);
  const file = folder && path.join(folder, `${name}-${process.version}`);
  const entry = (file && readFresh(file, root)) || stamped(Date.now(), await build());
  const script = new vm.Script(entry.source, {
    filename: `pathways-${name}`,
    cachedData: entry.code,
  });
  process.once('exit', () => {
    const unseen = [...works].filter((work) => !entry.works.includes(work));
    const isWorthKeeping = !entry.code || script.cachedDataRejected || unseen.length > 0;
    if (file && isWorthKeeping)
      write(file, root, { ...entry, works: [...entry.works, ...unseen], code: script.createCachedData() });
  });
  const exported = {};
  script.runInThisContext()(exported, require);
  return exported;
}

/**
 * The cache holds code that we run, so a folder that anyone else can write is never used.
 * @param {string} root
 */
function cacheFolder(root) {
  const inInstall = path.join(root, '.cache');
  if (claim(inInstall)) return inInstall;
  const named = process.env.XDG_CACHE_HOME ?? '';
  const home = path.isAbsolute(named) ? named : path.join(require('node:os').homedir(), '.cache');
  const install = require('node:crypto').createHash('sha256').update(root).digest('hex').slice(0, 16);
  const inHome = path.join(home, `pathways-${install}`);
  return claim(inHome) ? inHome : undefined;
}

/** @param {string} folder */
function claim(folder) {
  const OTHERS_WRITE = 0o022;
  const STICKY = 0o1000;
  try {
    fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
    fs.accessSync(folder, fs.constants.W_OK);
    if (!process.getuid) return true;
    const own = fs.lstatSync(folder);
    const parent = fs.statSync(path.dirname(folder));
    const canBeSwapped = parent.mode & OTHERS_WRITE && !(parent.mode & STICKY);
    return own.isDirectory() && own.uid === process.getuid() && !(own.mode & OTHERS_WRITE) && !canBeSwapped;
  } catch {
    return false;
  }
}

/**
 * Uses ctime, since archives and package managers set mtime to whatever they like.
 * @param {string} file
 */
function stampOf(file) {
  const stat = fs.statSync(file, { throwIfNoEntry: false });
  return stat ? `${stat.ctimeMs}:${stat.size}` : 'missing';
}

/**
 * An input that changed while it was being built gets a stamp that never matches.
 * @param {number} startedAt
 * @param {Built} built
 * @returns {Entry}
 */
function stamped(startedAt, { source, inputs }) {
  const settled = (/** @type {string} */ stamp) => (Number.parseFloat(stamp) > startedAt ? 'changed' : stamp);
  return {
    source: `(function (exports, require) {${source}\n})`,
    works: [],
    stamps: Object.fromEntries(inputs.map((input) => [input, settled(stampOf(input))])),
  };
}

/**
 * @param {string} file
 * @param {string} root
 * @returns {Entry | undefined} nothing if the entry is missing, stale, cut short or copied from another install
 */
function readFresh(file, root) {
  try {
    const bytes = fs.readFileSync(file);
    const sourceStart = bytes.indexOf('\n') + 1;
    const header = JSON.parse(bytes.toString('utf8', 0, sourceStart));
    const codeStart = sourceStart + header.sourceBytes;
    if (header.root !== root || codeStart + header.codeBytes !== bytes.length) return undefined;
    for (const input in header.stamps) if (stampOf(input) !== header.stamps[input]) return undefined;
    const source = bytes.toString(header.encoding, sourceStart, codeStart);
    return { source, stamps: header.stamps, works: header.works ?? [], code: bytes.subarray(codeStart) };
  } catch {
    return undefined;
  }
}

/**
 * @param {string} file
 * @param {string} root
 * @param {Required<Entry>} entry
 */
function write(file, root, { source, stamps, works, code }) {
  const sourceBytes = Buffer.byteLength(source);
  const encoding = sourceBytes === source.length ? 'latin1' : 'utf8';
  const header = JSON.stringify({ root, stamps, works, encoding, sourceBytes, codeBytes: code.length });
  const temporary = `${file}.${process.pid}.tmp`;
  try {
    fs.writeFileSync(temporary, Buffer.concat([Buffer.from(`${header}\n${source}`), code]), { mode: 0o600 });
    fs.renameSync(temporary, file);
  } catch {
    // Without a cache the next start is slower, and nothing worse.
    fs.rmSync(temporary, { force: true });
  }
}

module.exports = { noteWork, runCached };
