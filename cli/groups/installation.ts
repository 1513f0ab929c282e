import { Argument, type Command } from 'commander';
import { completionsOf, completionScripts } from '../completion.ts';
import { write } from '../output.ts';
import { json } from './options.ts';
import { withServingOptions } from './serving-options.ts';

const autostart = () => import('../commands/autostart.ts');

export function addInstallationCommands(program: Command): void {
  program
    .command('doctor')
    .description('check the installation and this home, and name the cure for each fault')
    .option(...json)
    .action(async (options) => (await import('../commands/doctor.ts')).doctor(options));
  const atLogin = program
    .command('autostart')
    .description('show or set whether shenas starts at login')
    .action(async () => (await autostart()).show());
  withServingOptions(atLogin.command('on'))
    .description('start at login: with these flags of up, else as shenas is running now')
    .action(async (options) => (await autostart()).turnOn(options));
  atLogin
    .command('off')
    .description('no longer start at login')
    .action(async () => (await autostart()).turnOff());
  program
    .command('completion')
    .description('print the script that completes commands in a shell')
    .addArgument(new Argument('<shell>').choices(Object.keys(completionScripts)))
    .action((shell: keyof typeof completionScripts) => write(completionScripts[shell]));
  program
    .command('complete-words [words...]', { hidden: true })
    .action((words) => write(completionsOf(program, words).join('')));
  program
    .command('desktop', { hidden: true })
    .action(async () => (await import('../commands/desktop.ts')).keepForDesktop());
}
