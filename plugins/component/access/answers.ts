export interface Access {
  name: string | null;
  readOnly: boolean;
  remoteUrl: string | null;
  fingerprint: string | null;
}

export interface Token {
  name: string;
  readOnly: boolean;
  holder: 'browser' | 'script';
  usedAt: string | null;
}
