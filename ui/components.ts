import { errorToMessage, homePage, pageEvents, type Host } from '@shenas/sdk/browser';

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

/** It has neither an element nor a problem until its page has been opened. */
export interface Component {
  plugin: ListedPlugin;
  page: string;
  element?: HTMLElement;
  problem?: string;
}

/** Outlives a removal and a sign-out, as the elements' definitions do. */
const importedRevisionByName = new Map<string, string>();
const failuresByName = new Map<string, number>();

/** The installed components in page order. Those already shown keep their element, and with it their state. */
export function listComponents(plugins: ListedPlugin[], shown: Component[]): Component[] {
  return plugins
    .filter(({ kind }) => kind === 'component')
    .toSorted((a, b) => a.order - b.order || a.name.localeCompare(b.name))
    .map((plugin) => {
      const { name, title, revision, page = homePage } = plugin;
      const kept = shown.find((component) => component.plugin.name === name && component.element);
      if ((importedRevisionByName.get(name) ?? revision) === revision) return kept ?? { plugin, page };
      // A custom element cannot be defined twice.
      window.dispatchEvent(new Event(pageEvents.reload));
      return kept ?? { plugin, page, problem: `${title} has changed, and shows once the page has reloaded.` };
    });
}

/** Fetches a component's script and makes its element. A broken one costs only its own place on the page. */
export async function loadComponent(component: Component, host: Host): Promise<void> {
  const { name, title, element, url, revision } = component.plugin;
  if (component.element || component.problem) return;
  importedRevisionByName.set(name, revision);
  try {
    // A browser remembers a script that it could not fetch, so the next try needs another address.
    const failures = failuresByName.get(name);
    await import(failures ? `${url}#${failures}` : url).catch((error: unknown) => {
      if (error instanceof TypeError) failuresByName.set(name, (failures ?? 0) + 1);
      throw error;
    });
    if (!element || !customElements.get(element))
      throw new Error('it does not define the element in its manifest');
    component.element ??= Object.assign(document.createElement(element), { host });
  } catch (error) {
    component.problem = `${title} could not be shown: ${errorToMessage(error)}. Reload the page, or run "shenasctl component remove ${name}".`;
  }
}
