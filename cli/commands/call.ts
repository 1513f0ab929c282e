import { actions, type ActionName, type Input } from '../../lib/contracts/index.ts';
import { messageOf, ShenasError } from '../../lib/errors.ts';
import { withStack } from '../connect.ts';
import { printJson } from '../output.ts';

export async function call(action: string, json = '{}'): Promise<void> {
  if (!isAction(action)) {
    const known = Object.keys(actions).join(', ');
    throw new ShenasError('not-found', `There is no action ${action}. Choose one of: ${known}.`);
  }
  const params = parseParams(json);
  await printJson(await withStack((bus) => bus.call(action, params)));
}

function isAction(name: string): name is ActionName {
  return Object.hasOwn(actions, name);
}

/** The bus checks them against the action's contract. */
function parseParams(json: string): Input<ActionName> {
  try {
    return JSON.parse(json) as Input<ActionName>;
  } catch (error) {
    const cure = `Give one quoted object, such as '{"kind":"pipe"}'.`;
    throw new ShenasError('invalid', `The parameters are not JSON (${messageOf(error)}). ${cure}`);
  }
}
