import type { Host } from '@shenas/sdk/browser';

/** Installed pipes, and whatever has rows here: a peer's data arrives without its pipe. */
export async function loadSources(host: Host): Promise<string[]> {
  const [plugins, tables] = await Promise.all([
    host.request<{ kind: string; name: string }[]>('/api/plugins'),
    host.query<{ name: string }>(
      "SELECT table_name AS name FROM information_schema.columns WHERE table_schema = 'canonical' AND column_name = 'source'",
    ),
  ]);
  const selects = tables.map(
    ({ name }) => `SELECT DISTINCT source FROM canonical."${name.replaceAll('"', '""')}"`,
  );
  const stored = selects.length > 0 ? await host.query<{ source: string }>(selects.join(' UNION ')) : [];
  const pipes = plugins.filter(({ kind }) => kind === 'pipe').map(({ name }) => name);
  return [...new Set(['manual', ...pipes, ...stored.map(({ source }) => source)])].sort();
}
