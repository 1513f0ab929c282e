/** The parts of the gateway's answers that this page reads. `/api/openapi.json` describes them in full. */

export type Path = 'local' | 'punched' | 'relay';
export type Row = Record<string, unknown>;

export interface Device {
  id: string;
  name: string;
  self: boolean;
  revoked: boolean;
}

export interface Peer {
  id: string;
  name: string;
  online: boolean;
  path: Path | null;
  endpoint: string | null;
  lastSyncedAt: string | null;
  behind: number | null;
  ahead: number | null;
}

export interface MeshSettings {
  coordinator: string | null;
  stun: string[];
}

export interface MeshStatus {
  device: Device;
  settings: MeshSettings;
  peers: Peer[];
  warnings: string[];
}

export interface Endpoint {
  host: string;
  port: number;
}

export interface Diagnosis {
  nat: {
    kind: 'none' | 'endpoint-independent' | 'symmetric' | 'udp-blocked' | 'unknown';
    explanation: string;
  };
  endpoints: { local: Endpoint[]; public: Endpoint[] };
  coordinator: { url: string; problem: string | null } | null;
  peers: { name: string; path: Path | null; explanation: string }[];
}

export interface Conflict {
  id: string;
  table: string;
  key: Row;
  versions: { device: string; writtenAt: string; row: Row | null }[];
}

export interface Forgetting {
  source: string;
  table?: string;
  where?: string;
  containing?: string;
}

export interface ForgetReport {
  tables: { table: string; rows: number; sample: Row[] }[];
}
