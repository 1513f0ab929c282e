import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { writeFileDurably } from '../../lib/durable-file.ts';
import { messageOf, ShenasError } from '../../lib/errors.ts';
import { parseJson, toJsonBytes } from '../../lib/packages/json.ts';
import { fingerprintOf, hex32, parsePublicKey } from '../../lib/packages/keys.ts';

export interface Key {
  fingerprint: string;
  name: string;
  builtIn: boolean;
}

export interface Keyring {
  /** With a damaged file, only the built-in key. */
  trusted(): Key[];
  trust(keyText: string, name?: string): Key;
  distrust(fingerprint: string): Key;
}

interface KeyringParts {
  stateFolder: string;
  builtInFingerprint: string;
  onFault(path: string, fault: string): void;
}

const keysFile = z.object({
  format: z.literal(1),
  keys: z.array(z.object({ publicKey: hex32, name: z.string() })),
});
type Stored = z.infer<typeof keysFile>['keys'][number];

const shortestPrefix = 8;

export function openKeyring({ stateFolder, builtInFingerprint, onFault }: KeyringParts): Keyring {
  const path = join(stateFolder, 'trusted-keys.json');
  const builtIn: Key = { fingerprint: builtInFingerprint, name: 'built-in', builtIn: true };
  const toKey = ({ publicKey, name }: Stored): Key => ({
    fingerprint: fingerprintOf(publicKey),
    name,
    builtIn: false,
  });
  const write = (keys: Stored[]): void => writeFileDurably(path, toJsonBytes({ format: 1, keys }));

  function read(): Stored[] {
    if (!existsSync(path)) return [];
    const cure = 'Delete it and trust the keys again.';
    return parseJson(keysFile, readFileSync(path), { what: path, cure }).keys;
  }

  return {
    trusted() {
      try {
        return [builtIn, ...read().map(toKey)];
      } catch (error) {
        onFault(path, messageOf(error));
        return [builtIn];
      }
    },
    trust(keyText, givenName) {
      const publicKey = parsePublicKey(keyText);
      const fingerprint = fingerprintOf(publicKey);
      if (fingerprint === builtInFingerprint) return builtIn;
      const keys = read();
      const known = keys.find((one) => one.publicKey === publicKey);
      const name = givenName?.trim() || known?.name || `key ${fingerprint.slice(0, shortestPrefix)}`;
      if (name.length > 64 || /\p{C}/u.test(name) || name.toLowerCase() === builtIn.name) {
        const rule = 'has at most 64 characters, all visible, and is not "built-in"';
        throw new ShenasError('invalid', `A key's name ${rule}. Choose another.`);
      }
      write([...keys.filter((one) => one !== known), { publicKey, name }]);
      return toKey({ publicKey, name });
    },
    distrust(given) {
      const matches = ({ fingerprint }: Key): boolean =>
        given.length >= shortestPrefix && fingerprint.startsWith(given.toLowerCase());
      if (matches(builtIn)) {
        throw new ShenasError('invalid', 'The built-in key is part of shenas. Remove its plugins instead.');
      }
      const keys = read();
      const [found, another] = keys.filter((one) => matches(toKey(one)));
      if (!found || another) {
        const count = found ? 'More than one' : 'No';
        const cure = 'Copy one from `shenasctl plugin keys`.';
        throw new ShenasError('not-found', `${count} trusted key has the fingerprint ${given}. ${cure}`);
      }
      write(keys.filter((one) => one !== found));
      return toKey(found);
    },
  };
}
