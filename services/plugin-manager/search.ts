import type { Listing, PluginKind } from '../../lib/contracts/plugin-manager.ts';
import { messageOf } from '../../lib/errors.ts';
import { is } from '../../lib/packages/package-json.ts';
import { readIndex } from '../../lib/packages/repository.ts';
import { openSource, type Source } from '../../lib/packages/source.ts';
import type { Situation } from './plan.ts';

export interface Query {
  kind?: PluginKind;
  text?: string;
  repository?: string;
  only?: 'built-in';
}

/** With the clipped texts, this keeps an answer within one message of the bus. */
const mostListings = 300;

/** A plugin matches if it has every word. Of the repositories that were not named, one that fails is left out. */
export async function search(
  { shelved, builtIns }: Situation,
  { kind, text = '', repository, only }: Query,
  onFault: (repository: string, fault: string) => void,
): Promise<Listing[]> {
  const words = text.toLowerCase().split(/\s+/);

  async function searchIn(source: Source): Promise<Listing[]> {
    return (await readIndex(source))
      .filter((one) => !kind || one.kind === kind)
      .filter((one) => {
        const about = `${one.kind} ${one.name} ${one.title} ${one.description}`.toLowerCase();
        return words.every((word) => about.includes(word));
      })
      .map((one) => ({
        kind: one.kind,
        name: one.name,
        version: one.version,
        title: one.title.slice(0, 100),
        description: one.description.slice(0, 300),
        repository: source.location,
        installed: shelved.find(is(one))?.receipt?.version ?? null,
        ...(one.input && { input: one.input }),
      }));
  }

  if (only) return (await searchIn(builtIns.source)).slice(0, mostListings);
  const known = new Set(shelved.flatMap(({ receipt }) => receipt?.repository ?? []));
  const searchKnown = (location: string): Promise<Listing[]> =>
    searchIn(openSource(location)).catch((error: unknown) => {
      onFault(location, messageOf(error));
      return [];
    });
  const searches = repository
    ? [searchIn(openSource(repository))]
    : [searchIn(builtIns.source), ...[...known].map(searchKnown)];
  return (await Promise.all(searches)).flat().slice(0, mostListings);
}
