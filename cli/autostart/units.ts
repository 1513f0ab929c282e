/** What systemd and launchd are told. Each runs `up`, which returns and leaves pm2 to supervise. */
import type { Serving } from '../../lib/serving.ts';
import { optionToFlag } from '../commands/import-text.ts';
import { servingToFlags } from '../stack/serving-flags.ts';

export interface Launch {
  /** Node and shenasctl. */
  program: string[];
  port?: number;
  serving: Serving;
  env: Record<string, string>;
}

const notice = 'Written by shenasctl autostart.';
/** At login an address to serve on may not be there yet. */
const retrySeconds = 30;

export function upCommand({ port, serving }: Pick<Launch, 'port' | 'serving'>): string[] {
  const flags = Object.entries({ port, ...servingToFlags(serving) }).flatMap(([name, value]) => {
    const flag = optionToFlag(name);
    if (value === undefined || value === false) return [];
    return value === true ? [flag] : [flag, String(value)];
  });
  return ['up', ...flags];
}

export function systemdUnit({ program, env, ...how }: Launch): string {
  const quote = (text: string): string => JSON.stringify(text).replaceAll('%', '%%');
  // systemd expands variables in a command's arguments only.
  const command = (...words: string[]): string =>
    [...program, ...words].map((word, at) => quote(at > 0 ? word.replaceAll('$', '$$$$') : word)).join(' ');
  return `# ${notice}
[Unit]
Description=shenas

[Service]
Type=oneshot
RemainAfterExit=yes
${Object.entries(env)
  .map(([name, value]) => `Environment=${quote(`${name}=${value}`)}`)
  .join('\n')}
ExecStart=${command(...upCommand(how))}
ExecStop=${command('down')}
# The output holds a sign-in link, which stays out of the journal.
StandardOutput=null
StandardError=journal
Restart=on-failure
RestartSec=${retrySeconds}

[Install]
WantedBy=default.target
`;
}

export function launchdAgent({ program, env, ...how }: Launch, label: string, errorLog: string): string {
  const escape = (text: string): string => text.replace(/[&<>]/g, (sign) => `&#${sign.charCodeAt(0)};`);
  const string = (text: string): string => `<string>${escape(text)}</string>`;
  const variables = Object.entries(env).map(([name, value]) => `<key>${escape(name)}</key>${string(value)}`);
  return `<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE plist PUBLIC "-//Apple//DTD PLIST 1.0//EN" "http://www.apple.com/DTDs/PropertyList-1.0.dtd">
<!-- ${notice} -->
<plist version="1.0">
<dict>
  <key>Label</key>${string(label)}
  <key>ProgramArguments</key>
  <array>
    ${[...program, ...upCommand(how)].map(string).join('\n    ')}
  </array>
  <key>EnvironmentVariables</key>
  <dict>
    ${variables.join('\n    ')}
  </dict>
  <key>RunAtLoad</key><true/>
  <key>AbandonProcessGroup</key><true/>
  <key>KeepAlive</key><dict><key>SuccessfulExit</key><false/></dict>
  <key>ThrottleInterval</key><integer>${retrySeconds}</integer>
  <key>StandardErrorPath</key>${string(errorLog)}
</dict>
</plist>
`;
}
