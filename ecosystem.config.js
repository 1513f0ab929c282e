// The processes of one device. `shenasctl up` hands them to a pm2 daemon private to the home.
const { basename, dirname, join, relative } = require('node:path');
const { serviceNames } = require('./lib/contracts/index.ts');
const { homeAt } = require('./lib/home.ts');

const home = homeAt();
const natsServer = process.env.SHENAS_NATS_SERVER || 'nats-server';

function supervised(name) {
  return {
    name,
    // Programs are started as they are: pm2's Node wrapper would add its own monitoring agent.
    interpreter: 'none',
    out_file: join(home.serviceLogs, `${name}.log`),
    error_file: join(home.serviceLogs, `${name}.log`),
    merge_logs: true,
    vizion: false,
    exp_backoff_restart_delay: 100,
    // A failed start (see lib/service.ts) needs a person; trying again would only bury its message.
    stop_exit_codes: [78],
    // Longer than a service takes to finish the calls in hand.
    kill_timeout: 15_000,
    kill_retry_time: 20,
  };
}

// Scripts are relative to `cwd`, because pm2 takes a path with a space in it for a shell command.
const nats = {
  ...supervised('nats'),
  cwd: dirname(natsServer),
  script: basename(natsServer),
  args: ['--config', join(home.run, 'nats.conf')],
};

const services = serviceNames.map((name) => ({
  ...supervised(name),
  cwd: __dirname,
  script: relative(__dirname, process.execPath),
  // The last argument only marks the process as this home's, for `ps` and for `shenasctl down`.
  args: [join(__dirname, name === 'gateway' ? '' : 'services', name, 'service.ts'), join(home.run, name)],
  env: { SHENAS_HOME: home.root },
}));

module.exports = { apps: [nats, ...services] };
