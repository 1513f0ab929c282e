import type { Params, Result } from '../../../lib/contracts/index.ts';
import type { Plugin } from '../../../lib/contracts/plugin-manager.ts';
import { ShenasError } from '../../../lib/errors.ts';
import { createSerial, type Serial } from '../../../lib/serial.ts';
import type { ServiceContext } from '../../../lib/service.ts';
import { assertNotStopped, notInstalled } from '../pipes/find-pipes.ts';
import { vaultIn } from '../pipes/vault.ts';
import { personalZone } from '../time-zone.ts';
import { createSignIns } from './sign-ins.ts';
import { progressIn, syncPipe } from './sync.ts';

type Verb = 'getPipeForm' | 'configurePipe' | 'signInPipe' | 'signOutPipe' | 'syncPipe';
export type LivePipes = {
  [V in Verb]: (params: Params<`ingestion.${V}`>) => Promise<Result<`ingestion.${V}`>>;
} & {
  /** Drops the credentials and cursors of pipes that are no longer installed. */
  forgetRemoved(): Promise<void>;
  stop(): Promise<void>;
};

const stopWaitMs = 2_000;

/** The syncs of one pipe wait for each other. Those of different pipes, and imports, run side by side. */
export function createLivePipes({ home, bus }: Pick<ServiceContext, 'home' | 'bus'>): LivePipes {
  const vault = vaultIn(home);
  const progress = progressIn(home);
  const serialByPipe = new Map<string, Serial>();
  const runByPipe = new Map<string, AbortController>();
  const stopping = new AbortController();
  const signIns = createSignIns({ vault, stagingFolder: home.staging, signal: stopping.signal });

  function formOf(pipe: Plugin): Result<'ingestion.getPipeForm'> {
    const form = vault.form(pipe);
    return form.signIn ? { ...form, signIn: { ...form.signIn, question: signIns.questionOf(pipe) } } : form;
  }

  async function installed(name: string): Promise<Plugin> {
    const pipe = (await bus.call('plugin-manager.list', { kind: 'pipe' })).find((each) => each.name === name);
    if (pipe) return pipe;
    assertNotStopped(await bus.call('plugin-manager.stopped', { kind: 'pipe' }), name);
    throw notInstalled(name);
  }

  function interrupt(name: string, why: string): void {
    signIns.cancel(name);
    runByPipe.get(name)?.abort(new ShenasError('invalid', `The sync was stopped, since ${why}.`));
  }

  async function sync(name: string, full: boolean): Promise<Result<'ingestion.syncPipe'>> {
    const pipe = await installed(name);
    if (pipe.input !== 'live') {
      const message = `The pipe ${name} reads files, and fetches nothing. Run \`shenasctl import PATH\`.`;
      throw new ShenasError('invalid', message);
    }
    const run = new AbortController();
    runByPipe.set(name, run);
    const signal = AbortSignal.any([run.signal, stopping.signal]);
    return syncPipe(pipe, { full }, { bus, home, vault, signal }).finally(() => runByPipe.delete(name));
  }

  return {
    getPipeForm: async ({ name }) => formOf(await installed(name)),

    async configurePipe({ name, ...answers }) {
      const pipe = await installed(name);
      vault.configure(pipe, answers);
      return formOf(pipe);
    },

    async signInPipe({ name, answers }) {
      const pipe = await installed(name);
      if (pipe.signIn) await signIns.answer(pipe, answers, (await personalZone(bus)).name);
      else vault.configure(pipe, { credentials: answers, settings: {} });
      return formOf(pipe);
    },

    async signOutPipe({ name }) {
      vault.signOut(await installed(name));
      interrupt(name, `you signed out of ${name}`);
      // The next account may be another.
      progress.remove(name);
      return {};
    },

    syncPipe({ name, full }) {
      const serial = serialByPipe.get(name) ?? createSerial();
      serialByPipe.set(name, serial);
      return serial(() => sync(name, full));
    },

    async forgetRemoved() {
      const held = new Set([...vault.names(), ...progress.names(), ...runByPipe.keys()]);
      if (held.size === 0) return;
      // Intact ones are asked for twice, since a stopped pipe may be mended between two calls.
      for (const action of [
        'plugin-manager.list',
        'plugin-manager.stopped',
        'plugin-manager.list',
      ] as const) {
        for (const { name } of await bus.call(action, { kind: 'pipe' })) held.delete(name);
        if (held.size === 0) return;
      }
      for (const name of held) {
        interrupt(name, `the pipe ${name} was removed`);
        vault.remove(name);
        progress.remove(name);
      }
    },

    async stop() {
      const message = 'shenas stopped during the sync. Start it and sync again: nothing comes in twice.';
      stopping.abort(new ShenasError('unavailable', message));
      await Promise.race([
        Promise.all([...serialByPipe.values()].map((serial) => serial(async () => undefined))),
        new Promise((done) => setTimeout(done, stopWaitMs).unref()),
      ]);
    },
  };
}
