/** The parts of the gateway's answers that this page reads. `/api/openapi.json` describes them in full. */

export type Kind = 'pipe' | 'schema' | 'component' | 'theme' | 'ui' | 'model';

export interface PluginId {
  kind: Kind;
  name: string;
}

export interface Plugin extends PluginId {
  title: string;
  version: string;
  description: string;
  input: 'files' | 'live';
  signer: { origin: 'built-in' | 'repository' | 'dev'; fingerprint: string | null; name: string | null };
  permissions: string[];
  repository: string | null;
  inUse: boolean;
}

export interface StoppedPlugin extends PluginId {
  version: string | null;
  problem: string;
}

export interface Listing extends PluginId {
  version: string;
  title: string;
  description: string;
  repository: string | null;
}

export interface Update {
  from: string;
  to: string;
  gained: string[];
  done: boolean;
}

export interface TrustedKey {
  fingerprint: string;
  name: string;
  builtIn: boolean;
  plugins: PluginId[];
}
