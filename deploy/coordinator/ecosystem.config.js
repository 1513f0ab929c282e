// The processes of one coordinator. `shenasctl coordinator up` hands them to a pm2 daemon private to its home.
const { coordinatorServiceNames } = require('../../lib/contracts/coordinator.ts');
const { coordinatorHomeAt } = require('../../lib/home.ts');
const { pm2Apps } = require('../../lib/pm2-apps.ts');

module.exports = {
  apps: pm2Apps(coordinatorHomeAt(), coordinatorServiceNames, (name) => `services/coordinator/${name}`),
};
