import type { Plugin } from '../../lib/contracts/plugin-manager.ts';
import { sha256 } from '../../lib/device-key.ts';
import { ShenasError } from '../../lib/errors.ts';
import { unpackArchive, type PackageFiles } from '../../lib/packages/archive.ts';
import { describe, readPackageJson, type Release } from '../../lib/packages/package-json.ts';
import { permissionsOf } from '../../lib/packages/permissions.ts';
import { signerOf, type SignedArchive } from '../../lib/packages/signature.ts';

/** All that the archive says of itself. */
export type Contents = Omit<Plugin, 'folder' | 'signer' | 'repository' | 'addedAt'>;

/** An archive that has passed every check that needs no knowledge of the home. */
export interface Package {
  contents: Contents;
  files: PackageFiles;
  archive: Buffer;
  /** Both null for a dev plugin. */
  signature: Buffer | null;
  fingerprint: string | null;
}

/** Unpacks only once the signature holds and `assertSigner` has accepted its key. */
export function openSigned(
  signed: SignedArchive,
  release: Release,
  assertSigner: (fingerprint: string) => void,
): Package {
  const fingerprint = signerOf(signed, release);
  assertSigner(fingerprint);
  const opened = openUnsigned(signed.archive, `the ${describe(release)}`);
  if (describe(opened.contents) !== describe(release)) {
    throw new ShenasError(
      'corrupt',
      `The archive signed as the ${describe(release)} holds the ${describe(opened.contents)}. Its publisher has to correct it.`,
    );
  }
  return { ...opened, signature: signed.signature, fingerprint };
}

export function openUnsigned(archive: Buffer, subject: string): Package {
  const files = unpackArchive(archive, subject);
  const { shenas, version, description } = readPackageJson(files, subject);
  const hashes = Object.fromEntries([...files].map(([name, content]) => [name, sha256(content)]));
  const contents = { ...shenas, version, description, files: hashes, permissions: permissionsOf(shenas) };
  return { contents, files, archive, signature: null, fingerprint: null };
}
