// npm runs this on whichever Node it has. Unlike bootstrap.cjs it downloads nothing.
const { join } = require('node:path');
const { builtFile } = require('./app-build.cjs');
const { exitWith, handOver, install, isInstalled } = require('./bootstrap-steps.cjs');

try {
  // `npm pack` in a fresh clone. During an install, npm has yet to finish its record of what is there.
  if (process.env.npm_command === 'pack' && !isInstalled()) install();
  builtFile('cli/start.js');
  handOver([join(__dirname, 'build-package.ts')]);
} catch (error) {
  exitWith(error);
}
