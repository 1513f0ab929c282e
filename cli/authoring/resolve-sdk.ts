/** Loaded with `node --import`, it lets a plugin's source import the SDK of this installation. */
import { registerHooks } from 'node:module';
import { pathToFileURL } from 'node:url';
import { readSdkEntries } from './sdk-entries.ts';

const fileByEntry = readSdkEntries();

registerHooks({
  resolve(specifier, context, next) {
    const file = fileByEntry.get(specifier);
    return next(file ? pathToFileURL(file).href : specifier, context);
  },
});
