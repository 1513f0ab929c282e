import { join } from 'node:path';
import { instantToLocalDate } from '../../lib/sdk/local-date.ts';
import { yearsEnding } from '../../scripts/demo/days.ts';
import { writeExports } from '../../scripts/demo/files.ts';
import { startStack, type Scope } from '../../test/support/stack.ts';
import { writeHealthExport } from '../speed/inputs.ts';
import type { Stage } from './stage.ts';
import { dashboardQueries, smallQuery, type PlannedRequest } from './workloads.ts';

const years = 10;
const importedRecords = 1_000_000;
const mostImports = 20;

/** A whole device with ten years of the demo's data. */
export async function openDeviceStage(scope: Scope): Promise<Stage> {
  const stack = await startStack(scope);
  const today = instantToLocalDate(Date.now(), Intl.DateTimeFormat().resolvedOptions().timeZone);
  await stack.succeed('import', ...writeExports(stack.scratch, yearsEnding(today, years)));
  const headers = { authorization: `Bearer ${stack.token}`, 'content-type': 'application/json' };
  const queryToRequest = (sql: string | undefined): PlannedRequest => ({
    method: 'POST',
    path: '/api/query',
    headers,
    body: JSON.stringify({ sql }),
  });

  /** The file is imported again if one import ends before the work does. */
  async function duringImports<T>(work: () => Promise<T>): Promise<T> {
    const file = join(stack.scratch, 'export.zip');
    await writeHealthExport(file, importedRecords);
    let isWorking = true;
    async function keepImporting(): Promise<void> {
      for (let imports = 0; isWorking; imports++) {
        if (imports === mostImports) throw new Error(`The workload outlasted ${mostImports} imports.`);
        await stack.succeed('import', file);
      }
    }
    const [, result] = await Promise.all([keepImporting(), work().finally(() => (isWorking = false))]);
    return result;
  }

  return {
    plan(name, length) {
      const queries = name === 'during-import' ? [smallQuery] : dashboardQueries;
      const requests = Array.from({ length }, (_, index) => queryToRequest(queries[index % queries.length]));
      return { url: stack.url, requests };
    },
    during: (name, work) => (name === 'during-import' ? duringImports(work) : work()),
  };
}
