// The processes of one coordinator. `shenasctl coordinator up` hands them to a pm2 daemon private to its home.
const { builtFile } = require('../../scripts/app-build.cjs');

module.exports = { apps: require(builtFile('lib/ecosystems.js')).coordinatorApps() };
