import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { packageJson } from '../lib/packages/package-json.ts';
import { readDefinition } from '../services/learner/models/definition.ts';
import { openRunner } from '../services/learner/models/model.ts';
import type { Runner } from '../services/learner/models/training.ts';

export function builtInModel(name: string): string {
  return join(import.meta.dirname, '..', 'plugins', 'model', name);
}

/** Opens a model from its source folder, unsigned. */
export async function openModelSource(folder: string, { withWeights = true } = {}): Promise<Runner> {
  const read = (file: string): Promise<Buffer> => readFile(join(folder, file));
  const { shenas: manifest } = packageJson.parse(JSON.parse(String(await read('package.json'))));
  if (!withWeights) delete manifest.model?.weights;
  return openRunner(await readDefinition(manifest, read));
}
