import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';

const script = join(import.meta.dirname, 'mesh-node.ts');

/** Starts `mesh-node.ts`: inside the network namespace `netns`, or else confined to loopback. */
export function launchNode({ home, netns, env = {} }) {
  const [program, ...args] = [...(netns ? ['ip', 'netns', 'exec', netns] : []), process.execPath, script];
  const child = spawn(program, args, {
    env: { ...process.env, SHENAS_HOME: home, SHENAS_MESH_HOST: netns ? '' : '127.0.0.1', ...env },
    stdio: ['ignore', 'inherit', 'inherit', 'ipc'],
  });
  const pending = [Promise.withResolvers()];
  const exited = once(child, 'exit').then(([code]) => {
    for (const { reject } of pending) reject(new Error(`the node exited with ${code}`));
  });
  child.on('message', ({ id, result, error }) => {
    if (error) pending[id].reject(Object.assign(new Error(error.message), error));
    else pending[id].resolve(result);
  });
  const command =
    (command) =>
    async (...args) => {
      await pending[0].promise;
      const id = pending.push(Promise.withResolvers()) - 1;
      child.send({ id, command, args });
      return pending[id].promise;
    };
  return {
    home,
    /** Any `mesh.*` or `event-log.*` action. */
    call: command('call'),
    /** One write, with an event for each text as its payload. */
    append: command('append'),
    /** Every payload held, as sorted texts. */
    payloads: command('payloads'),
    /** Sets its clock this many milliseconds ahead. */
    skew: command('skew'),
    async stop() {
      if (child.connected) child.disconnect();
      await exited;
    },
    async kill() {
      child.kill('SIGKILL');
      await exited;
    },
  };
}
