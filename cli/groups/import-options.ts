import { Option, type Command } from 'commander';
import { parseCurrency } from '../arguments.ts';

/** The flags that settle what a file cannot. */
export function withImportOptions(command: Command): Command {
  return command
    .option('--pipe <name>', 'read with this pipe only')
    .option('--timezone <zone>', 'for times that carry no zone, such as Europe/Oslo')
    .addOption(new Option('--date-order <order>', 'how to read 03/04/2026').choices(['dmy', 'mdy']))
    .addOption(new Option('--distance-unit <unit>', 'for distances that carry no unit').choices(['km', 'mi']))
    .addOption(new Option('--decimal-mark <mark>', 'how to read 1,234').choices(['point', 'comma']))
    .option('--amount-column <column>', "a statement's amounts, by heading or number from 1")
    .addOption(
      new Option('--spending <sign>', 'how a statement writes money going out').choices([
        'negative',
        'positive',
      ]),
    )
    .option('--date-column <column>', "a spreadsheet's dates, by heading or number from 1")
    .addOption(new Option('--durations <form>', 'how to read 7:30').choices(['h:mm', 'm:ss']))
    .option('--per-day <rule>', 'for several rows a day: sum, mean or last, or cups=sum,others=mean')
    .option('--account <name>', "a statement's account, in place of any that the file names")
    .option('--currency <code>', 'for statements that name no currency, such as EUR', parseCurrency);
}
