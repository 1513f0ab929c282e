import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { ShenasError } from '../../lib/errors.ts';
import { projectRoot } from '../../lib/project.ts';

/** Brings the built-in plugins up to date with their sources, where there are sources. */
export function buildPlugins(): void {
  const script = join(projectRoot, 'scripts', 'build-plugins.ts');
  if (!existsSync(script)) return;
  const { status, stderr } = spawnSync(process.execPath, [script], { cwd: projectRoot, encoding: 'utf8' });
  if (status === 0) return;
  throw new ShenasError(
    'internal',
    `The built-in plugins do not build. Correct this and try again:\n${stderr}`,
  );
}
