import { describe } from 'node:test';

// One process for all of them: starting Node and DuckDB costs more than these cases do.
for (const name of ['qif', 'daylio', 'dayone', 'camt']) describe(name, () => import(`./${name}-cases.ts`));
