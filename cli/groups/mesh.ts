import type { Command } from 'commander';
import { addCoordinatorCommands } from '../coordinator-commands.ts';
import { json, yes } from './options.ts';

const devices = () => import('../commands/devices.ts');
const mesh = () => import('../commands/mesh.ts');
const settings = () => import('../commands/mesh-settings.ts');

export function addMeshCommands(program: Command): void {
  addDeviceCommands(program.command('device').description('pair, list, rename and revoke your devices'));
  addSyncCommands(program.command('mesh').description('sync now, and see how your devices reach each other'));

  const coordinator = program.command('coordinator').description('use or host a meeting point for devices');
  coordinator
    .command('use [url]')
    .description('find devices on other networks through this coordinator; with no URL, print the one in use')
    .option('--none', 'stop using a coordinator')
    .action(async (url, options) => (await settings()).useCoordinator(url, options));
  addCoordinatorCommands(coordinator);
}

function addDeviceCommands(device: Command): void {
  device
    .command('invite')
    .description('print a short-lived ticket that lets one other device join')
    .action(async () => (await devices()).invite());
  device
    .command('join')
    .description('pair with the device that made the ticket; the data of both is shared')
    .argument('<ticket>', 'from `device invite`; - reads it from stdin, where other users cannot see it')
    .option('--name <name>', 'what to call this device')
    .action(async (ticket, options) => (await devices()).join(ticket, options));
  device
    .command('list')
    .description('list your devices, this one first')
    .option(...json)
    .action(async (options) => (await devices()).list(options));
  device
    .command('rename')
    .description('rename this device, or the one given by its id, the start of its id, or its name')
    .usage('[device] <name>')
    .argument('<device-or-name>')
    .argument('[name]')
    .action(async (first, second) =>
      (await devices()).rename(second === undefined ? { name: first } : { device: first, name: second }),
    );
  device
    .command('revoke')
    .description('end all exchange with a device, for good')
    .argument('<device>', 'its id, the start of its id, or its name')
    .option(...yes)
    .action(async (reference, options) => (await devices()).revoke(reference, options));
}

function addSyncCommands(group: Command): void {
  group
    .command('sync')
    .description('exchange now, and return when what the devices in reach have can be queried here')
    .option(...json)
    .action(async (options) => (await mesh()).sync(options));
  group
    .command('status')
    .description('show each peer: its path, when it last synced and how far behind it is')
    .option(...json)
    .action(async (options) => (await mesh()).status(options));
  group
    .command('doctor')
    .description('say what kind of NAT this is, and why a peer is not direct')
    .option(...json)
    .action(async (options) => (await mesh()).doctor(options));
  group
    .command('stun [host:port...]')
    .description("print or set the STUN servers that are asked besides the coordinator's")
    .option('--none', 'remove them all')
    .option(...json)
    .action(async (servers, options) => (await settings()).stun(servers, options));
}
