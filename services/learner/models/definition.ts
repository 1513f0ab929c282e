/** Reads a model's files, and checks what the manifest's schema cannot. */
import { createHash } from 'node:crypto';
import { startingWeights, type ModelDeclaration } from '../../../lib/contracts/model.ts';
import type { PluginManifest } from '../../../lib/contracts/plugin-manifest.ts';
import { ShenasError } from '../../../lib/errors.ts';
import type { SharedModel } from '../../../lib/federation/types.ts';
import { parseJson } from '../../../lib/packages/json.ts';
import { binCount } from './residuals.ts';

export interface Definition {
  name: string;
  title: string;
  declaration: ModelDeclaration;
  examplesSql: string;
  alertsSql: string | null;
  shipped: SharedModel | null;
  digest: string;
}

export async function readDefinition(
  { name, title, model: declaration }: Pick<PluginManifest, 'name' | 'title' | 'model'>,
  read: (file: string) => Promise<Buffer>,
): Promise<Definition> {
  if (!declaration) throw faultIn(name, 'declares nothing under "model"');
  const { features, histories, layers, loss, output } = declaration;
  // A checkout on Windows must not split a federation.
  const readSql = async (file: string): Promise<string> =>
    (await read(file)).toString().replace(/^\uFEFF|\r/g, '');
  const examplesSql = await readSql(declaration.examples);
  const shipped = declaration.weights
    ? readShipped(name, declaration, await read(declaration.weights))
    : null;
  const anchor =
    output.type === 'forecast' ? [output.rules[0]?.column, output.latestResiduals] : output.habits;
  const computation = [1, examplesSql, features, histories, layers, loss, anchor, shipped];
  return {
    name,
    title,
    declaration,
    examplesSql,
    alertsSql: output.type === 'forecast' && output.alerts ? await readSql(output.alerts) : null,
    shipped,
    digest: createHash('sha256').update(JSON.stringify(computation)).digest('hex'),
  };
}

function readShipped(name: string, { features, layers }: ModelDeclaration, bytes: Buffer): SharedModel {
  const what = `The weights of the model ${name}`;
  const file = parseJson(startingWeights, bytes, { what, cure: 'Its publisher has to correct it.' });
  const widths = [features.length, ...layers.map(({ units }) => units)];
  const wanted = layers.reduce((count, { units }, layer) => count + (widths[layer]! + 1) * units, 0);
  if (file.features.join() !== features.join()) throw faultIn(name, 'ships weights for other features');
  if (file.weights.length !== wanted) {
    throw faultIn(name, `ships ${file.weights.length} weights, and its layers have ${wanted}`);
  }
  if (![0, binCount].includes(file.histogram.length)) {
    throw faultIn(name, `ships a histogram that does not have ${binCount} bins`);
  }
  return { version: 0, weights: file.weights, histogram: file.histogram };
}

export function faultIn(name: string, fault: string): ShenasError {
  return new ShenasError('invalid', `The model ${name} ${fault}. Update it, or tell its publisher.`);
}
