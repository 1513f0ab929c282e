/** Decides what adding a plugin would install. It downloads and verifies, and writes nothing. */
import compareVersions from 'semver/functions/compare.js';
import type { PluginId } from '../../lib/contracts/plugin-manager.ts';
import { ShenasError } from '../../lib/errors.ts';
import { limits } from '../../lib/packages/limits.ts';
import { describe, is, type Release } from '../../lib/packages/package-json.ts';
import { fetchRelease, findRelease } from '../../lib/packages/repository.ts';
import { openSource, type Source } from '../../lib/packages/source.ts';
import type { BuiltIns } from './built-ins.ts';
import type { Key } from './keyring.ts';
import { openSigned, type Package } from './package.ts';
import { openKept, type Installation, type Receipt } from './plugin-folder.ts';
import type { Shelved } from './shelf.ts';
import { loads } from './standing.ts';

export interface Situation {
  shelved: Shelved[];
  keys: Key[];
  builtIns: BuiltIns;
  now: string;
}

export interface Request extends PluginId {
  repository?: string;
  version?: string;
  allowDowngrade?: boolean;
}

export interface Plan {
  /** Requirements come before what needs them. */
  installations: Installation[];
  /** What the person has to approve first. A first installation needs nothing. */
  gained: string[];
}

export async function planAdd(situation: Situation, request: Request): Promise<Plan> {
  return planWithRequirements(situation, request, await choose(situation, request));
}

export async function planDevelop(situation: Situation, opened: Package): Promise<Plan> {
  const { kind, name } = opened.contents;
  const present = situation.shelved.find(is(opened.contents));
  if (present && present.receipt?.origin !== 'dev') {
    const kept = kind === 'pipe' ? 'its data stays; its credentials and settings go' : 'its data stays';
    throw new ShenasError(
      'invalid',
      `An unsigned folder cannot replace the installed ${kind} ${name}. ` +
        `Run \`shenasctl ${kind} remove ${name}\` first (${kept}), or use another SHENAS_HOME.`,
    );
  }
  return planWithRequirements(situation, opened.contents, toInstallation(situation, opened, null));
}

/** Where a plugin's other versions are, unless the person says otherwise. */
export function sourceOf({ shelved, builtIns }: Situation, request: Request): Source {
  const location = request.repository ?? shelved.find(is(request))?.receipt?.repository;
  return location ? openSource(location) : builtIns.source;
}

async function planWithRequirements(
  situation: Situation,
  id: PluginId,
  main: Installation | null,
): Promise<Plan> {
  const { shelved, keys, builtIns } = situation;
  const installations: Installation[] = [];
  const seen: PluginId[] = [id];

  async function visit(one: PluginId, chosen: Installation | null): Promise<void> {
    const present = shelved.find(is(one));
    const { requires = [] } = chosen?.package.contents ?? present?.contents ?? {};
    for (const required of requires) {
      if (seen.some(is(required))) continue;
      if (seen.push(required) > limits.pluginsAtOnce) {
        const fault = `needs more than ${limits.pluginsAtOnce} plugins`;
        throw new ShenasError('limit', `The ${id.kind} ${id.name} ${fault}. Add some of them first.`);
      }
      const known = shelved.find(is(required));
      if (known && loads(known, keys)) continue;
      // What shenas ships, or what is already here, is not for another repository to supply.
      const isSettled = known?.receipt || builtIns.offers(required);
      const repository = isSettled ? undefined : ((chosen ?? present)?.receipt?.repository ?? undefined);
      const next = await choose(situation, { ...required, repository }).catch((error: unknown) => {
        if (!(error instanceof ShenasError)) throw error;
        const need = `The ${one.kind} ${one.name} needs the ${describe(required)}.`;
        throw new ShenasError(error.kind, `${need} ${error.message}`);
      });
      await visit(required, next);
    }
    if (chosen) installations.push(chosen);
  }

  await visit(id, main);
  const replaced = signedReceipt(situation, id);
  const gained = installations.flatMap(({ package: { contents }, receipt }) => {
    if (!replaced || receipt.origin !== 'repository') return [];
    const had = signedReceipt(situation, contents)?.permissions ?? [];
    const lead = is(id)(contents) ? '' : `adds the ${contents.kind} ${contents.name}: `;
    return contents.permissions.filter((one) => !had.includes(one)).map((one) => lead + one);
  });
  return { installations, gained };
}

/** Null when what is installed is what was asked for. */
async function choose(situation: Situation, request: Request): Promise<Installation | null> {
  const present = situation.shelved.find(is(request));
  const isLoading = present !== undefined && loads(present, situation.keys);
  const receipt = present?.receipt;
  const wantsSame =
    receipt && !request.repository && (request.version ?? receipt.version) === receipt.version;
  if (wantsSame && isLoading) return null;
  const mends = wantsSame && receipt.origin !== 'built-in';
  const kept = present && mends ? openKept(present.folder, request, receipt) : null;
  if (kept && receipt) {
    if (kept.fingerprint) assertTrusted(situation, kept.contents, kept.fingerprint);
    return { package: kept, receipt };
  }

  const source = sourceOf(situation, request);
  const version = mends && receipt.origin === 'repository' ? receipt.version : request.version;
  const release = await findRelease(source, request, version);
  const opened = openSigned(await fetchRelease(source, release), release, (fingerprint) => {
    if (source.location) assertTrusted(situation, release, fingerprint);
    else assertBuiltIn(situation, release, fingerprint);
    assertSameSigner(situation, release, fingerprint);
  });
  const next = toInstallation(situation, opened, source.location);
  const before = signedReceipt(situation, request);
  if (!before || (before.origin === 'built-in' && !source.location)) {
    return next;
  }
  const order = compareVersions(release.version, before.version);
  if (order < 0 && !request.allowDowngrade) {
    throw new ShenasError(
      'invalid',
      `The ${describe(release)} is older than the installed ${before.version}. To downgrade, add --allow-downgrade.`,
    );
  }
  if (order !== 0 || !isLoading) return next;
  if (JSON.stringify(opened.contents.files) !== JSON.stringify(present.contents?.files)) {
    throw new ShenasError(
      'invalid',
      `The ${describe(release)} in the repository differs from the installed one of that version. ` +
        `Its publisher has to raise the version; or run \`shenasctl ${release.kind} remove ${release.name}\` first.`,
    );
  }
  // The same package from a repository that has moved: `update` looks there from now on.
  return next.receipt.repository === before.repository ? null : next;
}

function toInstallation(
  { shelved, builtIns, now }: Situation,
  opened: Package,
  location: string | null,
): Installation {
  const { fingerprint, contents } = opened;
  const present = shelved.find(is(contents));
  const origin = !fingerprint ? 'dev' : fingerprint === builtIns.fingerprint ? 'built-in' : 'repository';
  const receipt: Receipt = {
    format: 1,
    version: contents.version,
    origin,
    fingerprint,
    repository: origin === 'repository' ? location : null,
    permissions: contents.permissions,
    addedAt: present ? (present.receipt?.addedAt ?? null) : now,
  };
  return { package: opened, receipt };
}

function signedReceipt({ shelved }: Situation, id: PluginId): Receipt | null {
  const receipt = shelved.find(is(id))?.receipt;
  return receipt && receipt.origin !== 'dev' ? receipt : null;
}

function assertTrusted({ keys }: Situation, release: Release, fingerprint: string): void {
  if (keys.some((key) => key.fingerprint === fingerprint)) return;
  throw new ShenasError(
    'invalid',
    `The ${describe(release)} is signed by an untrusted key, ${fingerprint}. ` +
      'If you trust its publisher, get their .pub file and run `shenasctl plugin trust FILE`.',
  );
}

function assertBuiltIn({ builtIns }: Situation, release: Release, fingerprint: string): void {
  if (fingerprint === builtIns.fingerprint) return;
  const fault = "is not signed by this build's key";
  throw new ShenasError('corrupt', `The built-in ${describe(release)} ${fault}. Install shenas again.`);
}

function assertSameSigner(situation: Situation, { kind, name }: Release, fingerprint: string): void {
  const before = signedReceipt(situation, { kind, name });
  if (!before || before.fingerprint === fingerprint) return;
  // Each build has a key of its own.
  if (before.origin === 'built-in' && fingerprint === situation.builtIns.fingerprint) return;
  const owner = before.origin === 'built-in' ? 'the built-in key' : before.fingerprint;
  throw new ShenasError(
    'invalid',
    `The installed ${kind} ${name} is signed by ${owner}, and another key, ${fingerprint}, cannot take over its name. ` +
      `To change publisher, run \`shenasctl ${kind} remove ${name}\` first.`,
  );
}
