import { Option, type Command } from 'commander';

/** The flags that settle what a file cannot. */
export function withImportOptions(command: Command): Command {
  return command
    .option('--pipe <name>', 'read with this pipe only')
    .option('--timezone <zone>', 'for times that carry no zone, such as Europe/Oslo')
    .addOption(new Option('--date-order <order>', 'how to read 03/04/2026').choices(['dmy', 'mdy']))
    .addOption(new Option('--distance-unit <unit>', 'for distances that carry no unit').choices(['km', 'mi']))
    .option('--account <name>', 'for statements that name no account')
    .option('--currency <code>', 'for statements that name no currency, such as EUR');
}
