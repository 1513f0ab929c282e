import { homedir } from 'node:os';
import { isAbsolute, join } from 'node:path';

export interface SystemFolders {
  data: string;
  cache: string;
  /** Where the system looks for what to start at login. */
  autostart: string;
}

/** Where each system wants a person's programs to keep things. On Windows shenas runs under WSL, as on Linux. */
export function systemFolders(
  platform: NodeJS.Platform = process.platform,
  env: NodeJS.ProcessEnv = process.env,
  person: string = homedir(),
): SystemFolders {
  // A relative setting would name another folder from every shell, so XDG says to ignore it.
  const folder = (setting: string | undefined, ...usual: string[]): string =>
    setting && isAbsolute(setting) ? setting : join(person, ...usual);
  if (platform === 'darwin') {
    return {
      data: join(person, 'Library', 'Application Support'),
      cache: folder(env.XDG_CACHE_HOME, 'Library', 'Caches'),
      autostart: join(person, 'Library', 'LaunchAgents'),
    };
  }
  return {
    data: folder(env.XDG_DATA_HOME, '.local', 'share'),
    cache: folder(env.XDG_CACHE_HOME, '.cache'),
    autostart: join(folder(env.XDG_CONFIG_HOME, '.config'), 'systemd', 'user'),
  };
}
