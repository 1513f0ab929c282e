#!/usr/bin/env node
// Plain CommonJS, so that any Node from 20 up can start it.
const { existsSync } = require('node:fs');
const { join } = require('node:path');
const { exitWith, handOver, install, isRecentNode, root } = require('../scripts/bootstrap-steps.cjs');

try {
  if (existsSync(join(root, 'package-lock.json')) && !existsSync(join(root, 'node_modules'))) install();
  if (isRecentNode) import('./start.ts').catch(exitWith);
  else handOver([join(__dirname, 'start.ts'), ...process.argv.slice(2)]);
} catch (error) {
  exitWith(error);
}
