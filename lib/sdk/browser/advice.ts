const importFlags =
  'account|currency|timezone|date-order|distance-unit|decimal-mark|spending|durations|amount-column|date-column|per-day';

/** A service words its cures for a terminal. These have a control in the dashboard; any other stays a command. */
const wordsByCommand: [RegExp, string][] = [
  [/ with `shenasctl pipe auth \S+`/g, ''],
  [/Run `shenasctl pipe auth \S+`/g, 'Sign in'],
  [/Run `shenasctl pipe sign-out \S+`/g, 'Sign out'],
  [/Run `shenasctl pipe settings [^`]+`/g, 'Fill them in'],
  [/with `shenasctl pipe settings [^`]+`/g, 'in its settings'],
  [/Run `shenasctl pipe sync \S+`/g, 'Sync it now'],
  [/or `shenasctl pipe schedule \S+ default`/g, 'or give it a schedule'],
  [/run `shenasctl pipe remove \S+`:/g, 'remove the source:'],
  [/Run `shenasctl pipe add (\S+)`/g, 'Add the pipe $1 on the Plugins page'],
  [/Run `shenasctl import PATH` on an export/g, 'Import an export'],
  [/Import one file with `shenasctl import`/g, 'To import one file, drop it on this page'],
  [/top( that)? with `shenasctl watch remove`/g, 'top watching it'],
  [/(Pass|Give) --date-order dmy or --date-order mdy/g, 'Say which comes first'],
  [/(?:Pass|Give) --([a-z-]+) (\S+) or --\1 ([\w:]+)/g, 'Choose $2 or $3'],
  [/Pass --per-day (sum, mean or last; or by column, such as) --per-day/g, 'Choose $1'],
  [/, or name a pipe with --pipe/g, ''],
  [new RegExp(`(?<= )--(${importFlags})(?=[ ,]|\\.(?!\\w))`, 'g'), 'the option “$1”'],
  [/ with `shenasctl import`/g, ''],
  [/Run `shenasctl device invite` on the other device for a new one/g, 'Make a new one on the other device'],
  [/run `shenasctl coordinator use URL` on both/g, 'give both a coordinator'],
  [/Run `shenasctl coordinator use ([^`]+)` on it/g, 'Give it the coordinator $1'],
  [/ \(`shenasctl coordinator use URL`\)/g, ''],
  [/: `shenasctl coordinator use URL`/g, ', which is set on the Devices page'],
  [/ with `shenasctl learn (join|budget) \S+`/g, ' on the Learning page'],
  [/; `shenasctl learn budget EPSILON` changes the budget/g, ', or if you raise the budget'],
  [/run `shenasctl plugin trust FILE`/g, 'add it under Trusted keys'],
  [/Run `shenasctl \w+ add [^`]+` to put it back/g, 'Repair it on the Plugins page'],
  [/([Rr])un `shenasctl (\w+) remove ([^`]+)`/g, '$1emove the $2 $3'],
  [/See `shenasctl logs \w+`/g, 'See the logs on the System page'],
];

/** A service's advice, for someone who has the dashboard and no terminal. */
export function withoutCommands(advice: string): string {
  return wordsByCommand.reduce((text, [command, words]) => text.replaceAll(command, words), advice);
}
