const megabyte = 1024 * 1024;

export const limits = {
  archiveBytes: 32 * megabyte,
  unpackedBytes: 64 * megabyte,
  files: 256,
  /** The whole manifest travels on the bus, with every other plugin's. */
  manifestBytes: 64 * 1024,
  indexBytes: 4 * megabyte,
  signatureBytes: 4 * 1024,
  downloadMs: 120_000,
  indexMs: 20_000,
  redirects: 5,
  /** A plugin and all that it brings with it. */
  pluginsAtOnce: 32,
};

export function sizeText(bytes: number): string {
  return bytes >= megabyte ? `${Math.round(bytes / megabyte)} MB` : `${Math.round(bytes / 1024)} kB`;
}
