/**
 * A small internet of network namespaces, with no interface in the host's own and so no route out.
 *
 *   device 192.168.1.x ── router 198.18.n.2 ── internet (servers at 198.19.0.x) ── device with no NAT 198.18.m.2
 *
 * Every home network has the same private range, as real ones do, so a peer's local address may be one's own.
 */
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { routerRules } from './nat-lab-rules.ts';
import { eventually } from './stack.ts';

export const servers = ['198.19.0.1', '198.19.0.2', '198.19.0.3'];

/** A reason to skip, or false. CI sets SHENAS_REQUIRE_NAT_LAB, which makes a missing tool a failure. */
export function lacks(...needs) {
  const checks = {
    namespaces: ['root, iproute2 and nftables', 'unshare', '-nm', 'sh', '-c', 'ip link && nft add table t'],
    coturn: ['coturn', 'turnserver', '--version'],
  };
  const missing = needs
    .map((need) => checks[need])
    .filter(([, command, ...args]) => spawnSync(command, args).status !== 0)
    .map(([what]) => what);
  if (missing.length === 0) return false;
  const reason = `needs ${missing.join(', and ')}`;
  if (process.env.SHENAS_REQUIRE_NAT_LAB) throw new Error(`The NAT lab is required here, and ${reason}.`);
  return reason;
}

export function coturnCommand(folder, host, port) {
  return [
    ...'turnserver -n --stun-only --no-cli --no-tcp --no-tls --no-dtls --no-rfc5780'.split(' '),
    `--listening-ip=${host}`,
    `--listening-port=${port}`,
    `--relay-ip=${host}`,
    `--pidfile=${join(folder, `${host}.pid`)}`,
    `--db=${join(folder, `${host}.db`)}`,
    '--log-file=stdout',
  ];
}

/** Call `close()` after the tests. It also runs if the process exits or is interrupted. */
export function createLab() {
  const prefix = `shenas-${randomBytes(4).toString('hex')}`;
  const folder = mkdtempSync(join(tmpdir(), 'shenas-lab-'));
  const namespaces = [];
  let uplinks = 0;

  const run = (netns, command, input) =>
    execFileSync('ip', ['netns', 'exec', netns, ...command], { input, encoding: 'utf8' });
  const ip = (netns, ...lines) =>
    execFileSync('ip', ['-n', netns, '-batch', '-'], { input: lines.join('\n') });
  const nft = (netns, rules) => run(netns, ['nft', '-f', '-'], rules);
  const forward = (netns) => run(netns, ['sh', '-c', 'echo 1 > /proc/sys/net/ipv4/ip_forward']);

  /** The kernel takes up to a second to report a new cable, and until then Node lists no address on it. */
  function awaitCarrier(netns, name) {
    const isUp = `ip -br link show dev ${name} | grep -q ' UP '`;
    run(netns, ['timeout', '30', 'sh', '-c', `until ${isUp}; do sleep 0.02; done`]);
  }

  function addNamespace() {
    const netns = `${prefix}-${namespaces.length}`;
    execFileSync('ip', ['netns', 'add', netns]);
    namespaces.push(netns);
    ip(netns, 'link set lo up');
    return netns;
  }

  function close() {
    process.off('exit', close).off('SIGINT', interrupt).off('SIGTERM', interrupt);
    for (const netns of namespaces.splice(0)) {
      // Whatever runs in a namespace of this lab was started by it.
      const { stdout } = spawnSync('ip', ['netns', 'pids', netns], { encoding: 'utf8' });
      const pids = stdout.split('\n').filter(Boolean);
      if (pids.length > 0) spawnSync('sh', ['-c', `kill -KILL ${pids.join(' ')}`]);
      spawnSync('ip', ['netns', 'delete', netns]);
    }
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  }
  const interrupt = () => process.exit(1);
  process.on('exit', close).on('SIGINT', interrupt).on('SIGTERM', interrupt);

  const internet = addNamespace();
  ip(internet, ...servers.map((host) => `address add ${host}/32 dev lo`));
  forward(internet);

  function addPublicHost() {
    const netns = addNamespace();
    const [cable, network] = [`site${++uplinks}`, `198.18.${uplinks}`];
    ip(
      internet,
      `link add ${cable} type veth peer name wan netns ${netns}`,
      `address add ${network}.1/24 dev ${cable}`,
      `link set ${cable} up`,
    );
    ip(netns, `address add ${network}.2/24 dev wan`, 'link set wan up', `route add default via ${network}.1`);
    awaitCarrier(netns, 'wan');
    return { netns, host: `${network}.2`, publicHost: `${network}.2` };
  }

  /** `kind` is `open`, `restricted` or `symmetric`. */
  function addRouter(kind) {
    const { netns, publicHost } = addPublicHost();
    ip(netns, 'link add lan type bridge', 'address add 192.168.1.1/24 dev lan', 'link set lan up');
    forward(netns);
    nft(netns, routerRules(kind, '192.168.1.2'));
    let devices = 0;
    return {
      addDevice() {
        const device = { netns: addNamespace(), host: `192.168.1.${++devices + 1}`, publicHost };
        ip(
          netns,
          `link add port${devices} type veth peer name eth netns ${device.netns}`,
          `link set port${devices} master lan up`,
        );
        ip(device.netns, `address add ${device.host}/24 dev eth`, 'link set eth up');
        ip(device.netns, 'route add default via 192.168.1.1');
        awaitCarrier(device.netns, 'eth');
        return device;
      },
      /** Replaces the rule that forwarded packets meet first; none lets everything through. */
      impair: (rule) =>
        nft(netns, `flush chain router faults\n${rule ? `add rule router faults ${rule}` : ''}`),
      /** The UDP packets that a rule has sent to the chain `lose`. */
      lostDatagrams: () => Number(/packets (\d+)/.exec(run(netns, ['nft', 'list chain router lose']))[1]),
    };
  }

  return {
    folder,
    internet,
    run,
    addRouter,
    /** One device on a network of its own, behind a router of that kind or, for `none`, behind no router. */
    addDevice: (kind) => (kind === 'none' ? addPublicHost() : addRouter(kind).addDevice()),
    /** Gives a device behind a router another address, and no route beyond its network. */
    move: ({ netns }, host) => ip(netns, 'address flush dev eth', `address add ${host}/24 dev eth`),
    /** Lays a cable between two devices, which is a network of their own. Gives their addresses on it. */
    wire(one, other) {
      ip(one.netns, `link add cable type veth peer name cable netns ${other.netns}`);
      return [one, other].map(({ netns }, index) => {
        ip(netns, `address add 10.0.0.${index + 1}/24 dev cable`, 'link set cable up');
        return `10.0.0.${index + 1}`;
      });
    },
    async startCoturn(host) {
      const command = ['netns', 'exec', internet, ...coturnCommand(folder, host, 3478)];
      spawn('ip', command, { stdio: 'ignore' }).unref();
      await eventually(() => run(internet, ['ss', '-Hlun']).includes(`${host}:3478`), 'coturn to listen');
      return `${host}:3478`;
    },
    close,
  };
}
