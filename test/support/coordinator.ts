import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createDevice, type Scope } from './stack.ts';

interface Options {
  args?: string[];
  limits?: object;
  settings?: object;
  env?: NodeJS.ProcessEnv;
}

/**
 * A running coordinator in a new home, on free ports. It is stopped and removed after the test `t`, or by
 * `stop()`. `args` go to `coordinator up`; `limits` and `settings` go into its settings.json.
 * `home` is its SHENAS_HOME, and `folder` holds all that it writes.
 */
export async function startCoordinator(
  t?: Scope,
  { args = [], limits = {}, settings = {}, env }: Options = {},
) {
  const host = createDevice(t, { env });
  const folder = join(host.home, 'coordinator');
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'settings.json'), JSON.stringify({ format: 1, limits, ...settings }));
  const up = async () =>
    (await host.succeed('coordinator', 'up', '--port', '0', ...args)).trim().split(/\s/).at(-1) ?? '';
  return {
    url: await up(),
    home: host.home,
    folder,
    run: host.run,
    stop: host.stop,
    /** Stops the processes and keeps the state. `up()` brings them back at the same URL. */
    down: () => host.succeed('coordinator', 'down'),
    up,
    status: async () => JSON.parse(await host.succeed('coordinator', 'status', '--json')),
  };
}
