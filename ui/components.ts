import { errorToMessage, type Host } from '@shenas/sdk/browser';
import { homePage } from './pages.ts';

interface ListedPlugin {
  kind: string;
  name: string;
  title: string;
  element?: string;
  order: number;
  page?: string;
  url: string;
}

export type Component = { name: string; page: string } & ({ element: HTMLElement } | { problem: string });

/** The installed components in page order. Those already shown keep their element, and with it their state. */
export async function loadComponents(host: Host, shown: Component[]): Promise<Component[]> {
  const plugins = await host.request<ListedPlugin[]>('/api/plugins');
  return Promise.all(
    plugins
      .filter(({ kind }) => kind === 'component')
      .toSorted((a, b) => a.order - b.order || a.name.localeCompare(b.name))
      .map(
        (plugin) =>
          shown.find((component) => component.name === plugin.name && 'element' in component) ??
          createComponent(plugin, host),
      ),
  );
}

/** A broken component costs only its own place on the page. */
async function createComponent(plugin: ListedPlugin, host: Host): Promise<Component> {
  const { name, title, element, url, page = homePage } = plugin;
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
