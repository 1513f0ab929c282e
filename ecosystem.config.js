// The processes of one device. `shenasctl up` hands them to a pm2 daemon private to the home.
const { builtFile } = require('./scripts/app-build.cjs');

module.exports = { apps: require(builtFile('lib/ecosystems.js')).deviceApps() };
