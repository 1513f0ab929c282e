import type { Folder, FolderEntry } from '../../../../lib/sdk/folder.ts';
import { InputError } from '../../../../lib/sdk/input-error.ts';
import { callInTurn, type Reply } from './channel.ts';

/** The folder that the person gave as a setting, read by the service. */
export function folderThroughService(field: string): Folder {
  async function call(verb: 'list' | 'read', path: string): Promise<Reply> {
    const reply = await callInTurn({ type: 'folder', verb, field, path });
    if (reply.fault) throw new InputError(reply.fault.problem, reply.fault.cure ?? 'Sync again');
    return reply;
  }
  return {
    list: async (path = '') => (await call('list', path)).value as FolderEntry[] | null,
    async read(path) {
      const { value: isFound, body } = await call('read', path);
      return isFound ? body : null;
    },
  };
}
