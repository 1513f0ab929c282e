// The processes of one device. `shenasctl up` hands them to a pm2 daemon private to the home.
const { serviceNames } = require('./lib/contracts/index.ts');
const { homeAt } = require('./lib/home.ts');
const { pm2Apps } = require('./lib/pm2-apps.ts');

module.exports = {
  apps: pm2Apps(homeAt(), serviceNames, (name) => (name === 'gateway' ? name : `services/${name}`)),
};
