import { errorToMessage, LiveValue } from '@shenas/sdk/browser';
import type { Api } from './api.ts';
import { loadComponents, type Component, type ListedPlugin, type PluginId } from './components.ts';
import { followEvents } from './live-events.ts';
import { ShellHost } from './shell-host.ts';

const retryMs = 3_000;

/** The state of a signed-in page, kept in step with the device until it is closed. */
export class Dashboard {
  /** Undefined until the first load. */
  components: Component[] | undefined;
  unsigned: PluginId[] = [];
  readonly stopped: LiveValue<PluginId[]>;
  notice: string | undefined;
  problem: string | undefined;
  readonly #host: ShellHost;
  readonly #onUpdate: () => void;
  readonly #open = new AbortController();
  #loading: Promise<void> = Promise.resolve();
  #retry: ReturnType<typeof setTimeout> | undefined;

  constructor(api: Api, onUpdate: () => void) {
    this.#host = new ShellHost(api);
    this.#onUpdate = onUpdate;
    this.stopped = new LiveValue({ requestUpdate: onUpdate }, () =>
      this.#host.request('/api/plugins/stopped'),
    );
    this.#host.subscribe('data', () => this.#refresh(), this.#open.signal);
    this.#host.subscribe('plugins', () => this.#refresh(), this.#open.signal);
    followEvents(
      api,
      {
        opened: () => this.#announceMissedChanges(),
        event: (name) => {
          if (name === 'store.changed') this.#host.announceChange('data');
          if (name === 'mesh.changed') this.#host.announceChange('mesh');
          if (name === 'learner.changed') this.#host.announceChange('learning');
          if (name === 'plugin-manager.changed') this.#host.announceChange('plugins');
        },
        lost: (problem) => {
          this.problem = problem;
          onUpdate();
        },
      },
      this.#open.signal,
    );
    this.#refresh();
  }

  close(): void {
    this.#open.abort();
  }

  #announceMissedChanges(): void {
    this.#host.announceChange('data');
    this.#host.announceChange('mesh');
    this.#host.announceChange('learning');
    this.#host.announceChange('plugins');
  }

  /** One load at a time, or two could each create an element for the same component. */
  #refresh(): void {
    this.#loading = this.#loading.then(() => this.#load());
  }

  async #load(): Promise<void> {
    if (this.#open.signal.aborted) return;
    clearTimeout(this.#retry);
    try {
      const plugins = await this.#host.request<ListedPlugin[]>('/api/plugins');
      this.unsigned = plugins.filter(({ signer }) => signer.origin === 'dev');
      this.components = await loadComponents(plugins, this.#host, this.components ?? []);
      this.#onUpdate();
      // Not waited for: with the plugin manager down it would hold up the rest, and the last answer will do.
      void this.stopped.refresh();
      const [notice] = await this.#host.query<{ value: string }>(
        "SELECT value FROM config.settings WHERE name = 'notice'",
      );
      this.notice = notice?.value;
      // The components' own queries probably failed as well.
      if (this.problem) this.#announceMissedChanges();
      this.problem = undefined;
    } catch (error) {
      this.problem = errorToMessage(error);
      this.#retry = setTimeout(() => this.#refresh(), retryMs);
    }
    this.#onUpdate();
  }
}
