import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { rmSync, watch, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Plugin } from '../../lib/contracts/plugin-manager.ts';
import { messageOf } from '../../lib/errors.ts';
import { homeAt } from '../../lib/home.ts';
import { bundlePlugin } from '../../lib/packages/bundle.ts';
import { describe } from '../../lib/packages/package-json.ts';
import { applyTables } from '../../lib/plugin-tables.ts';
import { coalesce } from '../../lib/serial.ts';
import { withStack } from '../connect.ts';
import { interruption } from '../interrupt.ts';
import { print, printable } from '../output.ts';
import { printStanding } from './plugin-text.ts';

/** An editor's save is often several writes. */
const quietMs = 100;

export async function develop(folder: string, options: { watch?: boolean }): Promise<void> {
  let { archive: loaded } = await bundlePlugin(folder);
  const plugin = await install(loaded);
  await print(`Loaded ${describe(plugin)} from ${folder}.`);
  await printStanding(plugin);
  const ending = `It stays until \`shenasctl ${plugin.kind} remove ${plugin.name}\`.`;
  if (!(options.watch ?? process.stdout.isTTY)) return print(ending);

  const reload = coalesce(async () => {
    try {
      const { archive } = await bundlePlugin(folder);
      if (archive.equals(loaded)) return;
      const reloaded = await install(archive);
      loaded = archive;
      await print(`Reloaded ${describe(reloaded)}, unsigned.`);
    } catch (error) {
      // What was loaded stays, and the next save may correct this.
      process.stderr.write(`${printable(messageOf(error))}\n`);
    }
  });
  const timer = setTimeout(reload, quietMs);
  const interrupted = once(interruption(), 'abort');
  const watcher = watch(folder, { recursive: true, ignore: /(^|[/\\])(node_modules|\.git)([/\\]|$)/ }, () =>
    timer.refresh(),
  );
  try {
    await print(`Watching for changes; Ctrl-C stops that. ${ending}`);
    await Promise.race([interrupted, once(watcher, 'close')]);
  } finally {
    watcher.close();
    clearTimeout(timer);
  }
}

function install(archive: Buffer): Promise<Plugin> {
  return withStack(async (bus) => {
    const stagedFile = join(homeAt().staging, `plugin-${randomUUID()}.tgz`);
    try {
      writeFileSync(stagedFile, archive, { mode: 0o600 });
      const plugin = await bus.call('plugin-manager.develop', { stagedFile });
      await applyTables(bus, [plugin]);
      return plugin;
    } finally {
      rmSync(stagedFile, { force: true });
    }
  });
}
