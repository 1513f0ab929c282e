import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  chownSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { eventually } from '../../../test/support/stack.ts';

const nobody = { uid: 65534, gid: 65534 };
const screenshots = join(import.meta.dirname, '..', '..', '..', 'dist', 'desktop');
const output = async (program, args, options) => (await promisify(execFile)(program, args, options)).stdout;

/** A login of an account that owns nothing, with a session bus of its own and only `ps` on its PATH. */
export async function logIn(t) {
  const folder = mkdtempSync(join(tmpdir(), 'shenas-desktop-'));
  chownSync(folder, nobody.uid, nobody.gid);
  mkdirSync(join(folder, 'bin'));
  symlinkSync('/bin/ps', join(folder, 'bin', 'ps'));
  const login = {
    HOME: folder,
    XDG_RUNTIME_DIR: folder,
    DISPLAY: process.env.DISPLAY,
    PATH: join(folder, 'bin'),
    LANG: 'C.UTF-8',
  };
  const bus = spawn('/usr/bin/dbus-daemon', ['--session', '--print-address'], { ...nobody, env: login });
  const address = String(await once(bus.stdout, 'data')).trim();
  const env = {
    ...login,
    DBUS_SESSION_BUS_ADDRESS: address,
    SHENAS_MESH_HOST: '127.0.0.1',
    STARTED_IN: folder,
  };
  const options = { ...nobody, cwd: folder, env };
  const shenasctl = (...args) => output('/usr/bin/shenasctl', args, options);
  const apps = [];
  async function endApps() {
    for (const app of apps.splice(0)) app.kill('SIGKILL');
    await shenasctl('down');
  }
  t.after(() => {
    bus.kill();
    rmSync(folder, { recursive: true, force: true });
  });

  return {
    folder,
    shenasctl,
    endApps,
    launch(more = {}) {
      const app = spawn('/usr/bin/shenas-desktop', {
        ...options,
        env: { ...env, ...more },
        stdio: ['ignore', 'ignore', 'inherit'],
      });
      apps.push(app);
      return { app, ended: once(app, 'exit').then(([code]) => code) };
    },
    /** Whatever descends from the app or from shenasctl, wherever it has been reparented. */
    processes: () =>
      readdirSync('/proc').filter((pid) => {
        try {
          if (!/^\d+$/.test(pid) || statSync(`/proc/${pid}`).uid !== nobody.uid) return false;
          return readFileSync(`/proc/${pid}/environ`, 'utf8').includes(`STARTED_IN=${folder}`);
        } catch {
          return false;
        }
      }),
    /** As a desktop's panel does it. */
    async chooseInTray(label) {
      const call = (name, path, ...args) =>
        output('/usr/bin/gdbus', ['call', '--session', '-d', name, '-o', path, '-m', ...args], options);
      const menu = '/org/ayatana/NotificationItem/tray_icon_tray_app_shenas/Menu';
      const names = await call('org.freedesktop.DBus', '/', 'org.freedesktop.DBus.ListNames');
      const [name, layout] = await Promise.any(
        names
          .match(/:1\.\d+/g)
          .map(async (one) => [
            one,
            await call(one, menu, 'com.canonical.dbusmenu.GetLayout', '0', '1', '["label"]'),
          ]),
      );
      const [, id] = new RegExp(`\\((\\d+), \\{'label': <'${label}'>`).exec(layout);
      await call(name, menu, 'com.canonical.dbusmenu.Event', id, 'clicked', '<0>', '0');
    },
  };
}

/** Waits until the screen reads as `pattern`, and leaves the picture, enlarged for reading, in dist/desktop. */
export async function see(pattern, name) {
  const file = join(screenshots, `${name}.png`);
  await eventually(async () => {
    await output('import', ['-window', 'root', '-resize', '200%', file]);
    return pattern.test(
      await output('tesseract', [file, '-'], { env: { ...process.env, OMP_THREAD_LIMIT: '1' } }),
    );
  }, `${pattern} in ${file}`);
}

/** With no window manager, keys go to the window under the pointer. */
export const press = (keys) => output('xdotool', ['mousemove', '1190', '30', 'key', keys]);
