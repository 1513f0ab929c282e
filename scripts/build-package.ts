/** npm's `prepare`: builds all that the package ships, for `npm pack` and for an install from git. */
import { globSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { buildPlugins } from '../cli/stack/checkout.ts';
import { compressedEngineFile, engineFiles, enginePackage, engineVersion } from '../lib/browser-engine.ts';
import { builtInRoot, currentBuild } from '../lib/packages/built-in.ts';
import { projectRoot } from '../lib/project.ts';
import { buildSdk } from './build-sdk.ts';
import { shippedPackages } from './shipped-packages.ts';

/** The bundles hold other people's code, whose licences ask that their notices go with it. */
function notices(): string {
  const engine = { path: `node_modules/${enginePackage}`, version: engineVersion(), license: 'MIT' };
  return [...shippedPackages().filter(({ optional }) => !optional), engine]
    .map(({ path, version, license = 'no licence stated' }) => {
      const folder = join(projectRoot, path);
      const texts = globSync('{LICEN[CS]E,[Ll]icen[cs]e,NOTICE}{,.*,-*}', { cwd: folder }).map((file) =>
        readFileSync(join(folder, file), 'utf8').trim(),
      );
      return [`=== ${path.replace(/^.*node_modules\//, '')} ${version} (${license})`, ...texts].join('\n\n');
    })
    .join('\n\n');
}

buildPlugins();
buildSdk();
await Promise.all(Object.values(engineFiles).map(compressedEngineFile));
const build = currentBuild(builtInRoot);
if (!build) throw new Error(`${builtInRoot} holds no build. Remove it and try again.`);
writeFileSync(join(builtInRoot, '.npmignore'), `/build-*\n!/${basename(build.folder)}\n`);
writeFileSync(join(projectRoot, 'dist', 'THIRD-PARTY-NOTICES.txt'), `${notices()}\n`);
