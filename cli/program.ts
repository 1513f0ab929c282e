/** The command line. A command's code is imported only when it runs, which keeps `--help` and errors quick. */
import { Command } from 'commander';
import manifest from '../package.json' with { type: 'json' };
import { addBackupCommands } from './groups/backup.ts';
import { addCorrectionCommands } from './groups/corrections.ts';
import { addDataCommands } from './groups/data.ts';
import { addDeveloperCommands } from './groups/development.ts';
import { addEntryCommands } from './groups/entries.ts';
import { addInstallationCommands } from './groups/installation.ts';
import { addLearningCommands } from './groups/learning.ts';
import { addMeshCommands } from './groups/mesh.ts';
import { addPluginCommands } from './groups/plugins.ts';
import { addSharedDataCommands } from './groups/shared-data.ts';
import { addStackCommands } from './groups/stack.ts';
import { addWatchCommands } from './groups/syncing.ts';

export function createProgram(): Command {
  const program = new Command('shenasctl')
    .description('Your health, money and journal data, on your own machine. SHENAS_HOME selects the device.')
    .version(manifest.version, '--version', 'print the version')
    // Or it would take a --version that follows a command, even as an option's value.
    .enablePositionalOptions()
    .configureOutput({
      outputError: (text, write) => write(`shenasctl: ${text.replace(/^error: /, '').trim()} (see --help)\n`),
    })
    .exitOverride();
  addStackCommands(program.commandsGroup('Running:'));
  addDataCommands(program.commandsGroup('Data:'));
  addWatchCommands(program);
  addSharedDataCommands(program);
  addBackupCommands(program.commandsGroup('Leaving and coming back:'));
  addEntryCommands(program.commandsGroup('Manual entry:'));
  addCorrectionCommands(program.commandsGroup('Corrections and overlap:'));
  addMeshCommands(program.commandsGroup('Devices:'));
  addLearningCommands(program.commandsGroup('Learning:'));
  addPluginCommands(program.commandsGroup('Plugins:'));
  addInstallationCommands(program.commandsGroup('Installation:'));
  addDeveloperCommands(program.commandsGroup('Development:'));
  return program;
}
