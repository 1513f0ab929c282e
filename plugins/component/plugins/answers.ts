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

export interface Field {
  name: string;
  label: string;
  help?: string;
  type: 'text' | 'secret' | 'number' | 'boolean' | 'date' | 'url' | 'choice' | 'folder';
  choices?: string[];
  default?: string;
  optional: boolean;
}

export interface PipeForm {
  credentials: (Field & { isSet: boolean })[];
  settings: (Field & { value: string | null })[];
  signIn?: { isSignedIn: boolean; question: Field | null };
}

export interface SyncReport {
  resources: { name: string; table: string; added: number; changed: number; deleted: number }[];
  notes: string[];
}
