/** Checks a copy of a log folder, with no stack: `FOLDER`. It prints the counts as JSON, or fails with the damage. */
import { messageOf } from '../../lib/errors.ts';
import { settleCopy } from './settle-copy.ts';

try {
  console.log(JSON.stringify(await settleCopy(process.argv[2]!)));
} catch (error) {
  console.error(messageOf(error));
  process.exitCode = 1;
}
