import type { Kind, PluginId } from './answers.ts';

/** In the order of the page. */
export const headingByKind: Record<Kind, string> = {
  pipe: 'Pipes',
  schema: 'Schemas',
  component: 'Components',
  theme: 'Themes',
  ui: 'Shells (ui)',
  model: 'Models',
};

/** Unlike its title, which is the author's to choose, this tells a plugin from every other. */
export function idToText({ kind, name }: PluginId): string {
  return `${kind} ${name}`;
}

export function idToPath({ kind, name }: PluginId): string {
  return `/api/plugins/${kind}/${encodeURIComponent(name)}`;
}
