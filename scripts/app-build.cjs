// Keeps `dist/app` in step with the sources, where there are sources. Plain CommonJS: it runs before every command.
const { spawnSync } = require('node:child_process');
const { createHash } = require('node:crypto');
const { existsSync, readdirSync, readFileSync, statSync } = require('node:fs');
const { join } = require('node:path');
const { projectNode, root } = require('./bootstrap-steps.cjs');

const appFolder = join(root, 'dist', 'app');
const stampFile = join(appFolder, 'stamp');
const builder = join(__dirname, 'build-app.ts');

function stampOfSources() {
  const sources = ['cli', 'gateway', 'lib', 'services']
    .flatMap((folder) =>
      readdirSync(join(root, folder), { recursive: true }).map((file) => join(folder, file)),
    )
    .filter((file) => file.endsWith('.ts'));
  const hash = createHash('sha256');
  for (const file of [...sources.sort(), 'package-lock.json', join('scripts', 'build-app.ts')]) {
    const stats = statSync(join(root, file), { throwIfNoEntry: false });
    hash.update(`${file} ${stats?.size} ${stats?.mtimeMs}\n`);
  }
  return hash.digest('hex');
}

/** A file of `dist/app`, built first if a source has changed. */
function builtFile(file) {
  const stamp = existsSync(builder) && stampOfSources();
  if (stamp && !(existsSync(stampFile) && readFileSync(stampFile, 'utf8') === stamp)) {
    const { status, stderr } = spawnSync(projectNode(), [builder, stamp], { encoding: 'utf8' });
    if (status !== 0) throw new Error(`The sources do not build. Correct this and try again:\n${stderr}`);
  }
  return join(appFolder, file);
}

module.exports = { builtFile };
