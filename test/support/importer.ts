import assert from 'node:assert/strict';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { builtInRoot } from '../../lib/packages/built-in.ts';
import { stringifyJson } from '../../lib/sdk/index.ts';
import { runFilePipe, runPipe } from '../../lib/sdk/testing/index.ts';
import { walk } from '../../services/ingestion/files/walk.ts';
import { filePipesOf } from '../../services/ingestion/pipes/find-pipes.ts';
import { createRecogniser } from '../../services/ingestion/pipes/recogniser.ts';
import { zoneToWrite } from '../../services/ingestion/time-zone.ts';
import { openBuiltIns } from '../../services/plugin-manager/built-ins.ts';
import { runTransforms } from '../../services/transforms/run-transforms.ts';
import { openDevice } from './device.ts';

const codeOf = async ({ folder, entry }) => (await import(pathToFileURL(join(folder, entry)).href)).default;

/** The plugins of the last build, as they are shipped. */
export async function unpackBuiltIns(unpackInto) {
  const onFault = (subject, fault) => assert.fail(`${subject}: ${fault}`);
  return (await openBuiltIns({ root: builtInRoot, unpackInto, onFault })).available();
}

/** An import without the bus and the sandbox: the real walk, recogniser, pipes, log, store, transforms and views. */
export async function openImporter(t, builtIns, timezone) {
  const device = await openDevice(t);
  const ofKind = (wanted) => builtIns.filter(({ kind }) => kind === wanted);
  const recognise = createRecogniser(
    { recognise: async (pipe, sample) => (await codeOf(pipe)).recognises(sample) },
    filePipesOf({ installed: [], offered: ofKind('pipe'), stopped: [] }),
    { forced: false, note: assert.fail, unreliable: new Set() },
  );
  const usedPipes = new Set();
  const filledTables = new Set();

  async function transform(plugins) {
    async function call(action, params) {
      if (action === 'plugin-manager.list') return [...plugins];
      if (action === 'plugin-manager.stopped') return [];
      return device.store.change((projection) => projection[action.replace('store.', '')](params));
    }
    assert.deepEqual((await runTransforms({ call })).failures, []);
  }

  async function store(pipe, { shapes, tables }) {
    const writes = Object.entries(shapes).map(([name, shape]) => {
      const stagedFile = join(device.home.staging, `${name}.ndjson`);
      writeFileSync(stagedFile, tables[name].map((row) => `${stringifyJson(row)}\n`).join(''));
      const table = `raw.${pipe.name.replaceAll('-', '_')}_${name}`;
      return { table, shape, mode: 'merge', from: { stagedFile } };
    });
    for (const { table, added } of await device.write(...writes)) if (added > 0) filledTables.add(table);
    for (const { from } of writes) rmSync(from.stagedFile);
    usedPipes.add(pipe);
  }

  await device.write(zoneToWrite(timezone));
  await transform(ofKind('schema'));
  return {
    /** The names of the pipes that read something. `name` is what the pipes are told that a file is called. */
    async import(path, { name = basename(path), ...options } = {}) {
      const names = [];
      const surroundings = { workFolder: device.home.staging, homeFolder: device.home.root };
      for await (const found of walk({ path, name }, surroundings)) {
        assert.ok(!('status' in found), found.error);
        const { pipe, companion } = await recognise(found);
        if (companion) continue;
        const file = { name: found.baseName, bytes: readFileSync((await found.onDisk()).path) };
        const defaults = pipe.settings.filter((setting) => setting.default !== undefined);
        const settings = Object.fromEntries(
          defaults.map((setting) => [setting.name, String(setting.default)]),
        );
        await store(pipe, await runFilePipe(await codeOf(pipe), file, { settings, timezone, options }));
        names.push(pipe.name);
      }
      await transform(usedPipes);
      return names;
    },
    async sync(name, test) {
      const pipe = ofKind('pipe').find((each) => each.name === name);
      await store(pipe, await runPipe(await codeOf(pipe), { timezone, ...test }));
      await transform(usedPipes);
    },
    /** Costs a fraction of a new device. */
    async empty() {
      await device.write(
        ...[...filledTables].map((table) => ({ table, mode: 'replace', from: { rows: [] } })),
      );
      await transform(usedPipes);
      filledTables.clear();
      usedPipes.clear();
    },
    query: device.select,
    events: () => device.log.status().events,
  };
}
