#!/usr/bin/env node
// Plain CommonJS, so that any Node from 20 up can start it.
const { existsSync } = require('node:fs');
const { join } = require('node:path');
const { pathToFileURL } = require('node:url');
const { builtFile } = require('../scripts/app-build.cjs');
const { exitWith, handOver, install, isRecentNode, root } = require('../scripts/bootstrap-steps.cjs');

try {
  if (existsSync(join(root, 'package-lock.json')) && !existsSync(join(root, 'node_modules'))) install();
  const start = builtFile('cli/start.js');
  if (isRecentNode) import(pathToFileURL(start).href).catch(exitWith);
  else handOver([start, ...process.argv.slice(2)]);
} catch (error) {
  exitWith(error);
}
