import { ShenasError } from '../../lib/errors.ts';
import type { JsonOption } from '../arguments.ts';
import { ask, confirm, type YesOption } from '../confirm.ts';
import { withStack } from '../connect.ts';
import { advise } from '../lines.ts';
import { print, printJson, withProgress } from '../output.ts';
import { printListing } from '../table.ts';
import { deviceToText, durationToText } from './mesh-text.ts';

const longestTicketLength = 16_384;

export async function invite(): Promise<void> {
  const { ticket, expiresAt } = await withStack((bus) => bus.call('mesh.invite', {}));
  await print(ticket);
  advise(
    'On the other device, run `shenasctl device join -` and paste this ticket, or use its Devices page.',
    `It works once, for ${durationToText(Date.parse(expiresAt) - Date.now())}. Keep this device running.`,
    'Whoever uses it gets all of your data, so pass it on privately.',
  );
}

export async function join(argument: string, { name }: { name?: string }): Promise<void> {
  const ticket = (argument === '-' ? await readTicket() : argument).trim();
  if (ticket === '') {
    throw new ShenasError(
      'invalid',
      'The ticket is empty. Get one with `shenasctl device invite` on the other device.',
    );
  }
  const { inviter, coordinator } = await withProgress('Pairing', () =>
    withStack((bus) => bus.call('mesh.join', { ticket, name })),
  );
  await print(`Paired with ${deviceToText(inviter)}.`);
  if (coordinator) {
    await print(
      `This device now uses its coordinator, ${coordinator}. \`shenasctl coordinator use --none\` undoes that.`,
    );
  }
  advise('Data is exchanged in the background; `shenasctl mesh sync` waits for it.');
}

async function readTicket(): Promise<string> {
  if (process.stdin.isTTY) return ask('Ticket: ');
  let text = '';
  for await (const chunk of process.stdin.setEncoding('utf8')) {
    text += chunk;
    if (text.length > longestTicketLength) {
      throw new ShenasError(
        'invalid',
        'That is too long for a ticket. Give only what `shenasctl device invite` printed.',
      );
    }
  }
  return text;
}

export async function list({ json }: JsonOption): Promise<void> {
  const devices = await withStack((bus) => bus.call('mesh.devices', {}));
  if (json) return printJson(devices);
  await printListing(
    devices.map(({ id, name, self, revoked }) => ({
      id,
      name,
      state: [...(self ? ['this device'] : []), ...(revoked ? ['revoked'] : [])].join(', ') || 'paired',
    })),
  );
}

export async function rename(renaming: { device?: string; name: string }): Promise<void> {
  const device = await withStack((bus) => bus.call('mesh.rename', renaming));
  await print(`${device.self ? 'This' : 'That'} device is now ${deviceToText(device)}.`);
}

export async function revoke(reference: string, options: YesOption): Promise<void> {
  const device = await withStack(async (bus) => {
    const found = await bus.call('mesh.find', { device: reference });
    if (found.self) {
      throw new ShenasError('invalid', `${deviceToText(found)} is this device. Revoke it from another one.`);
    }
    if (found.revoked) return found;
    const consequence = `Revoking ${deviceToText(found)} ends all exchange with it, for good. It keeps the data that it already has.`;
    await confirm({ consequence, question: 'Revoke it?' }, options);
    // By id, since a name could pass to another device while the question is open.
    return withProgress('Revoking', () => bus.call('mesh.revoke', { device: found.id }));
  });
  await print(`${deviceToText(device)} is revoked. Your other devices learn of it when they next sync.`);
}
