import { scaffold } from '../authoring/scaffold.ts';
import { print } from '../output.ts';

export async function newPlugin(kind: string, name: string): Promise<void> {
  const files = scaffold(kind, name, process.cwd());
  await print(`Wrote the ${kind} ${name} to ./${name}: ${files.join(', ')}.`);
  await print(`Try it:    shenasctl plugin dev ${name}`);
  await print(`Share it:  shenasctl plugin publish ${name} --key FILE --repository DIR`);
}
