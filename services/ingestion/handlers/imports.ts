import type { ingestionActions } from '../../../lib/contracts/ingestion.ts';
import type { Handlers } from '../../../lib/service.ts';
import type { ImportQueue } from '../import-queue.ts';

export function importHandlers(imports: ImportQueue): Handlers<keyof typeof ingestionActions> {
  return {
    'ingestion.startImport': imports.start,
    'ingestion.getImport': imports.get,
    'ingestion.listImports': imports.list,
    'ingestion.undoImport': imports.undo,
  };
}
