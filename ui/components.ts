import { errorToMessage, pageEvents, type Host } from '@shenas/sdk/browser';
import { homePage } from './pages.ts';

export interface PluginId {
  kind: string;
  name: string;
}

export interface ListedPlugin extends PluginId {
  title: string;
  element?: string;
  order: number;
  page?: string;
  url: string;
  revision: string;
  signer: { origin: string };
}

export type Component = { name: string; page: string } & ({ element: HTMLElement } | { problem: string });

/** Outlives a removal and a sign-out, as the elements' definitions do. */
const importedRevisionByName = new Map<string, string>();

/** The installed components in page order. Those already shown keep their element, and with it their state. */
export async function loadComponents(
  plugins: ListedPlugin[],
  host: Host,
  shown: Component[],
): Promise<Component[]> {
  return Promise.all(
    plugins
      .filter(({ kind }) => kind === 'component')
      .toSorted((a, b) => a.order - b.order || a.name.localeCompare(b.name))
      .map((plugin) => {
        const { name, title, revision, page = homePage } = plugin;
        const kept = shown.find((component) => component.name === name && 'element' in component);
        if ((importedRevisionByName.get(name) ?? revision) === revision)
          return kept ?? createComponent(plugin, host);
        // A custom element cannot be defined twice.
        window.dispatchEvent(new Event(pageEvents.reload));
        return kept ?? { name, page, problem: `${title} has changed, and shows once the page has reloaded.` };
      }),
  );
}

/** A broken component costs only its own place on the page. */
async function createComponent(plugin: ListedPlugin, host: Host): Promise<Component> {
  const { name, title, element, url, revision, page = homePage } = plugin;
  importedRevisionByName.set(name, revision);
  try {
    await import(url);
    if (!element || !customElements.get(element))
      throw new Error('it does not define the element in its manifest');
    return { name, page, element: Object.assign(document.createElement(element), { host }) };
  } catch (error) {
    return {
      name,
      page,
      problem: `${title} could not be shown: ${errorToMessage(error)}. Reload the page, or run "shenasctl component remove ${name}".`,
    };
  }
}
