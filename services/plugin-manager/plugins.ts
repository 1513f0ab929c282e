import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import type { Plugin, PluginKind } from '../../lib/contracts/plugin-manager.ts';
import { ShenasError } from '../../lib/errors.ts';
import type { Home } from '../../lib/home.ts';
import { addNewDefaults } from './defaults.ts';
import { scanPlugins } from './scan.ts';

export interface PluginId {
  kind: PluginKind;
  name: string;
}

export interface Plugins {
  installed(): Plugin[];
  available(): Plugin[];
  add(id: PluginId): { plugin: Plugin; added: boolean };
  remove(id: PluginId): void;
}

export interface PluginsParts {
  home: Home;
  repository: string;
  onFault(folder: string, fault: string): void;
}

export function openPlugins({ home, repository, onFault }: PluginsParts): Plugins {
  const installed = (): Plugin[] => scanPlugins(home.plugins, onFault);
  const available = (): Plugin[] => scanPlugins(repository, onFault);
  const folderOf = ({ kind, name }: PluginId): string => join(home.plugins, kind, name);

  /** Swaps whole folders, so that a plugin is never seen half copied or half removed. */
  function replace(id: PluginId, source: string | null): void {
    const work = mkdtempSync(join(home.staging, 'plugin-'));
    const target = folderOf(id);
    try {
      if (source) cpSync(source, join(work, 'new'), { recursive: true });
      mkdirSync(dirname(target), { recursive: true });
      if (existsSync(target)) renameSync(target, join(work, 'old'));
      if (source) renameSync(join(work, 'new'), target);
    } finally {
      rmSync(work, { recursive: true, force: true });
    }
  }

  function add(id: PluginId): { plugin: Plugin; added: boolean } {
    const present = installed().find(is(id));
    const offered = present ?? available().find(is(id));
    if (!offered) {
      const names = available()
        .filter(({ kind }) => kind === id.kind)
        .map(({ name }) => name);
      const cure =
        names.length > 0 ? `Choose one of: ${names.join(', ')}.` : `It holds no ${id.kind} plugins.`;
      throw new ShenasError(
        'not-found',
        `The built-in repository has no ${id.kind} named ${id.name}. ${cure}`,
      );
    }
    for (const required of offered.requires) add(required);
    if (!present) replace(id, offered.folder);
    return { plugin: { ...offered, folder: folderOf(id) }, added: !present };
  }

  function remove(id: PluginId): void {
    const { kind, name } = id;
    if (!existsSync(folderOf(id))) {
      throw new ShenasError(
        'not-found',
        `No ${kind} named ${name} is installed. See \`shenasctl ${kind} list\`.`,
      );
    }
    const dependant = installed().find(({ requires }) => requires.some(is(id)));
    if (dependant) {
      const cure = `Run \`shenasctl ${dependant.kind} remove ${dependant.name}\` first.`;
      throw new ShenasError(
        'invalid',
        `The ${dependant.kind} ${dependant.name} needs the ${kind} ${name}. ${cure}`,
      );
    }
    replace(id, null);
  }

  const offered = available();
  if (offered.length === 0) {
    throw new ShenasError(
      'not-found',
      `The built-in plugins are missing from ${repository}. Run \`npm start\` to build them.`,
    );
  }
  // Built-in plugins follow the package on an upgrade.
  for (const plugin of offered) {
    if (existsSync(folderOf(plugin)) && !sameFiles(plugin.folder, folderOf(plugin)))
      replace(plugin, plugin.folder);
  }
  addNewDefaults({
    stateFolder: home.state,
    offered,
    isInstalled: (id) => existsSync(folderOf(id)),
    add,
    onFault,
  });
  return { installed, available, add, remove };
}

function is(id: PluginId): (other: PluginId) => boolean {
  return ({ kind, name }) => kind === id.kind && name === id.name;
}

function sameFiles(source: string, copy: string): boolean {
  return readdirSync(source).every(
    (name) =>
      existsSync(join(copy, name)) && readFileSync(join(source, name)).equals(readFileSync(join(copy, name))),
  );
}
