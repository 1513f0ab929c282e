import type { PluginManifest } from '../contracts/plugin-manifest.ts';

/**
 * What a plugin may do. An update compares these phrases with those recorded at installation, so rewording one
 * makes everybody approve it again. They hold only names that the manifest's schema has checked, never free text.
 */
export function permissionsOf(manifest: PluginManifest): string[] {
  const { kind, input, hosts, credentials, settings, transforms, views, migrations, tables } = manifest;
  const phrases: string[] = [];
  if (kind === 'component' || kind === 'ui') phrases.push('runs in the dashboard with full access');
  if (kind === 'theme') phrases.push('styles the dashboard');
  if (kind === 'pipe' && input === 'files') phrases.push('files: those given to import');
  phrases.push(...hosts.map((host) => `network: ${host}`));
  for (const { name, type, default: preset } of [...credentials, ...settings]) {
    if (type === 'folder') phrases.push(`files: reads the folder given as ${name}`);
    if (type !== 'url') continue;
    phrases.push(`network: the address given as ${name}`);
    // A default opens no host by itself, but tells where the pipe means to go.
    const presetHost = preset && URL.parse(preset)?.host;
    if (presetHost) phrases.push(`network: ${presetHost}`);
  }
  phrases.push(...credentials.map(({ name }) => `credential: ${name}`));
  if (kind === 'model') phrases.push('shares: updates, once you join its rounds');
  if (kind === 'model' || transforms.length + views.length + migrations.length > 0)
    phrases.push('SQL: reads all tables');
  phrases.push(...[...transforms, ...migrations].map(({ into }) => `writes: ${into}`));
  phrases.push(...Object.keys(tables).map((name) => `defines: ${name}`));
  return [...new Set(phrases)];
}
