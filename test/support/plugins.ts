import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { bundlePlugin } from '../../lib/packages/bundle.ts';
import { fingerprintOf, generateKeyFiles, parsePrivateKey } from '../../lib/packages/keys.ts';
import { publishBundle } from '../../lib/packages/publish.ts';
import { onBus } from './stack.ts';

/** A folder that is removed after the test `t`. */
export function scratchFolder(t) {
  const folder = mkdtempSync(join(tmpdir(), 'shenas-plugins-'));
  t.after(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

const leastByKind = {
  pipe: () => ({ files: { 'index.ts': 'export default {};\n' } }),
  component: (name) => ({ element: `test-${name}`, files: { 'index.ts': 'export {};\n' } }),
  theme: () => ({ entry: 'theme.css', files: { 'theme.css': ':root {}\n' } }),
  ui: () => ({ files: { 'index.html': '<!doctype html>\n' } }),
};

/** Writes a plugin's source under `parent`. Fields other than `version`, `description` and `files` go in the manifest. */
export function writePlugin(
  parent,
  { kind = 'pipe', name, version = '1.0.0', description, files, ...manifest },
) {
  mkdirSync(parent, { recursive: true });
  const folder = mkdtempSync(join(parent, `${name}-`));
  const { files: leastFiles, ...least } = leastByKind[kind]?.(name) ?? {};
  const shenas = { format: 1, kind, name, title: name, ...least, ...manifest };
  const packageJson = JSON.stringify({ name: `shenas-${kind}-${name}`, version, description, shenas });
  for (const [file, content] of Object.entries({ 'package.json': packageJson, ...(files ?? leastFiles) })) {
    mkdirSync(dirname(join(folder, file)), { recursive: true });
    writeFileSync(join(folder, file), content);
  }
  return folder;
}

/** A key and a repository under `parent`. It publishes in this process, which is quicker than the CLI. */
export function createPublisher(parent) {
  const folder = mkdtempSync(join(parent, 'publisher-'));
  const { privateText, publicText } = generateKeyFiles();
  const key = parsePrivateKey(privateText);
  const repository = join(folder, 'repository');
  const keyFile = join(folder, 'key');
  writeFileSync(keyFile, privateText);
  writeFileSync(`${keyFile}.pub`, publicText);

  /** Takes a source folder or what `writePlugin` takes. Gives what `plugin-manager.add` takes, and the archive's path. */
  async function publish(plugin, options = {}) {
    const bundle = await bundlePlugin(typeof plugin === 'string' ? plugin : writePlugin(folder, plugin));
    const { path } = await publishBundle(bundle, { repository, key, ...options });
    const { kind, name } = bundle.packageJson.shenas;
    return { kind, name, repository: options.repository ?? repository, path };
  }

  /** Publishes, trusts and adds over a bus. Gives the installed plugin. */
  async function install(bus, plugin) {
    const { kind, name } = await publish(plugin);
    await bus.call('plugin-manager.trust', { key: publicText });
    return (await bus.call('plugin-manager.add', { kind, name, repository })).plugin;
  }

  const fingerprint = fingerprintOf(key.publicKey);
  return { key, keyFile, publicText, fingerprint, repository, publish, install };
}

/** Writes, publishes, trusts and adds one plugin on a running stack from `startStack`. */
export function installPlugin(stack, plugin) {
  return onBus(stack.home, (bus) => createPublisher(stack.scratch).install(bus, plugin));
}
