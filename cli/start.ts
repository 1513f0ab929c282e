import { enableCompileCache } from 'node:module';
import { compileCache } from '../lib/user-cache.ts';

// Only what is imported afterwards comes from the cache.
enableCompileCache(compileCache);
await import('./main.ts');
