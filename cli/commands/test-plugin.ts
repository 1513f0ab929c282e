import { spawnSync } from 'node:child_process';
import { globSync, statSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { ShenasError } from '../../lib/errors.ts';
import { programFile } from '../../lib/project.ts';

export function testPlugin(folder: string): void {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory())
    throw new ShenasError('not-found', `There is no folder ${folder}. Give the folder of a plugin.`);
  const files = globSync('**/*.test.{ts,js}', { cwd: folder, exclude: ['**/node_modules/**'] });
  if (files.length === 0)
    throw new ShenasError('not-found', `${folder} has no tests. Write one in a file named *.test.ts.`);

  const hook = pathToFileURL(programFile('cli/authoring/resolve-sdk.ts')).href;
  const { status, error } = spawnSync(
    process.execPath,
    ['--import', hook, '--test', ...files.toSorted().map((file) => `./${file}`)],
    // Under another test runner, that variable would make Node skip every file and report success.
    { cwd: folder, stdio: 'inherit', env: { ...process.env, NODE_TEST_CONTEXT: undefined } },
  );
  if (error) throw error;
  if (status !== 0) throw new ShenasError('invalid', `The tests of ${folder} failed. Their report is above.`);
}
