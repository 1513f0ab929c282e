import { Option, type Command } from 'commander';
import { json } from './options.ts';

const backup = () => import('../commands/backup.ts');
const passphraseFile = [
  '--passphrase-file <file>',
  'read the passphrase from this file, or - for stdin',
] as const;

export function addBackupCommands(program: Command): void {
  program
    .command('export <folder>')
    .description('write every table into a new or empty folder, a file each')
    .addOption(new Option('--format <format>', 'of the files').choices(['parquet', 'csv']).default('parquet'))
    .option(...json)
    .action(async (folder, options) => (await import('../commands/export.ts')).exportTo(folder, options));
  program
    .command('backup <file>')
    .description('write this device into one file, encrypted with a passphrase')
    .option(...passphraseFile)
    .option('--replace', 'replace the file if it exists')
    .option(...json)
    .action(async (file, options) => (await backup()).backup(file, options));
  program
    .command('restore <file>')
    .description('bring a backup back into SHENAS_HOME')
    .option(...passphraseFile)
    .option('--replace', 'move aside what the home holds')
    .option('--new-device', "take a new key, and leave the old device's behind")
    .option('--dry-run', 'check the passphrase and every event, and restore nothing')
    .option(...json)
    .action(async (file, options) => (await backup()).restore(file, options));
}
