import { errorToMessage, LiveValue } from '@shenas/sdk/browser';
import type { Backend } from './api.ts';
import {
  listComponents,
  loadComponent,
  type Component,
  type ListedPlugin,
  type PluginId,
} from './components.ts';
import { followEvents } from './live-events.ts';
import { dropPage } from './pages.ts';
import { ShellHost, type Change } from './shell-host.ts';

const retryMs = 3_000;
const changeByEvent = new Map<string, Change>([
  ['store.changed', 'data'],
  ['mesh.changed', 'mesh'],
  ['learner.changed', 'learning'],
  ['plugin-manager.changed', 'plugins'],
  ['ingestion.changed', 'sources'],
]);

/** The state of a signed-in page, kept in step with the device until it is closed. */
export class Dashboard {
  /** Undefined until the first load. */
  components: Component[] | undefined;
  unsigned: PluginId[] = [];
  readonly stopped: LiveValue<PluginId[]>;
  notice: string | undefined;
  problem: string | undefined;
  /** A page starts when it is first opened, and is then only hidden, so that an import on it goes on. */
  readonly opened = new Set<string>();
  readonly #host: ShellHost;
  readonly #onUpdate: () => void;
  readonly #open = new AbortController();
  #loading: Promise<void> = Promise.resolve();
  #retry: ReturnType<typeof setTimeout> | undefined;

  constructor(api: Backend, onUpdate: () => void) {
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
        // Before there is a component, only the list of them can be out of date.
        opened: () =>
          this.components?.some(({ element }) => element) ? this.announceMissedChanges() : this.#refresh(),
        event: (name) => {
          const change = changeByEvent.get(name);
          if (change) this.#host.announceChange(change);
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

  announceMissedChanges(): void {
    for (const change of changeByEvent.values()) this.#host.announceChange(change);
  }

  /** A page's scripts are fetched when it is first opened. */
  async open(name: string): Promise<void> {
    this.opened.add(name);
    await this.#loadPages(this.opened);
  }

  async #loadPages(names: Set<string>): Promise<void> {
    const wanted = this.components?.filter(({ page }) => names.has(page)) ?? [];
    await Promise.all(wanted.map((component) => loadComponent(component, this.#host)));
    this.#onUpdate();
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
      this.components = listComponents(plugins, this.components ?? []);
      this.#onUpdate();
      await this.#loadPages(this.opened);
      // A drop cannot wait for a script.
      await this.#loadPages(new Set([dropPage]));
      // Not waited for: with the plugin manager down it would hold up the rest, and the last answer will do.
      void this.stopped.refresh();
      const [notice] = await this.#host.query<{ value: string }>(
        "SELECT value FROM config.settings WHERE name = 'notice'",
      );
      this.notice = notice?.value;
      // The components' own queries probably failed as well.
      if (this.problem) this.announceMissedChanges();
      this.problem = undefined;
    } catch (error) {
      this.problem = errorToMessage(error);
      this.#retry = setTimeout(() => this.#refresh(), retryMs);
    }
    this.#onUpdate();
  }
}
