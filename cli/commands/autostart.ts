import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { homeAt } from '../../lib/home.ts';
import { projectRoot } from '../../lib/project.ts';
import { readServing } from '../../lib/serving.ts';
import { readLaunch, register, unitFile, unregister, usesLaunchd } from '../autostart/registration.ts';
import { upCommand } from '../autostart/units.ts';
import { print } from '../output.ts';
import { isSupervised } from '../stack/pm2-home.ts';
import { flagsToServing, type ServingFlags } from '../stack/serving-flags.ts';
import { gatewayPort, runningSettings } from '../stack/upgrade.ts';
import { prepareHome } from './up-down.ts';

/** A login has none of a shell's variables. The PATH is for npm, which fetches what an install left out. */
const keptVariables = [
  'PATH',
  'XDG_CACHE_HOME',
  'SHENAS_MESH_HOST',
  'SHENAS_NATS_SERVER',
  'SHENAS_ONNXRUNTIME',
  'SHENAS_PORT',
];

export async function show(): Promise<void> {
  const home = homeAt();
  if (!existsSync(unitFile(home)))
    return print('shenas does not start at login. `shenasctl autostart on` makes it.');
  const command = ['shenasctl', ...upCommand(readLaunch(home) ?? { serving: {} })].join(' ');
  await print(`At login, ${unitFile(home)} runs \`${command}\`.`);
}

export async function turnOn({ port, ...serving }: { port?: number } & ServingFlags): Promise<void> {
  const home = homeAt();
  prepareHome(home);
  const checked = await flagsToServing(home, serving);
  const isRunning = await isSupervised(home);
  const before = readLaunch(home);
  const running = isRunning ? { port: await gatewayPort(home), serving: readServing(home) } : undefined;
  const { SHENAS_NATS_SERVER: _foundAtEachStart, ...settings } = isRunning ? await runningSettings(home) : {};
  const variables: NodeJS.ProcessEnv = { ...before?.env, ...settings, ...process.env };
  register(home, {
    program: [process.execPath, join(projectRoot, 'cli', 'shenasctl.cjs')],
    port: port ?? running?.port ?? before?.port,
    serving: checked ?? running?.serving ?? before?.serving ?? {},
    env: {
      ...Object.fromEntries(
        keptVariables.flatMap((name) => (variables[name] ? [[name, variables[name]]] : [])),
      ),
      SHENAS_HOME: home.root,
    },
  });
  await show();
  if (!usesLaunchd)
    await print('To start at boot and go on after you log out, also run `loginctl enable-linger`.');
}

export async function turnOff(): Promise<void> {
  await print(`shenas ${unregister(homeAt()) ? 'no longer starts' : 'does not start'} at login.`);
}
