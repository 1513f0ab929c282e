// `node scripts/bootstrap.cjs [SCRIPT ARGS...]` sets a checkout up, then runs SCRIPT on the project's Node.
const { spawnSync } = require('node:child_process');
const { join } = require('node:path');
const { builtFile } = require('./app-build.cjs');
const { exitWith, handOver, install, isInstalled, projectNode } = require('./bootstrap-steps.cjs');

try {
  if (!isInstalled()) install();
  builtFile('cli/start.js');
  const { status } = spawnSync(projectNode(), [join(__dirname, 'bootstrap-build.ts')], { stdio: 'inherit' });
  if (status !== 0) process.exit(1);
  if (process.argv.length > 2) handOver(process.argv.slice(2));
} catch (error) {
  exitWith(error);
}
