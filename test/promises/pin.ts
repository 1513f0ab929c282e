/** `npm run pin` records today's surface. In the diff, a line that goes is a break unless another admits all that it did. */
import { writeFileSync } from 'node:fs';
import { linesOf, pinnedFile, surfaces } from './surface.ts';

for (const name of Object.keys(surfaces))
  writeFileSync(pinnedFile(name), `${(await linesOf(name)).join('\n')}\n`);
