/** A service words its cures for a terminal. These have a control in the dashboard; any other stays a command. */
const wordsByCommand: [RegExp, string][] = [
  [/ with `shenasctl pipe auth \S+`/g, ''],
  [/Run `shenasctl pipe auth \S+`/g, 'Sign in'],
  [/Run `shenasctl pipe sign-out \S+`/g, 'Sign out'],
  [/Run `shenasctl pipe settings [^`]+`/g, 'Fill them in'],
  [/with `shenasctl pipe settings [^`]+`/g, 'in its settings'],
  [/Run `shenasctl pipe sync \S+`/g, 'Sync it now'],
  [/or `shenasctl pipe schedule \S+ default`/g, 'or give it a schedule'],
  [/run `shenasctl pipe remove \S+`/g, 'remove the source'],
  [/Run `shenasctl pipe add (\S+)`/g, 'Add the pipe $1 on the Plugins page'],
  [/Run `shenasctl import PATH` on an export/g, 'Import an export'],
  [/Import one file with `shenasctl import`/g, 'To import one file, drop it on this page'],
  [/top( that)? with `shenasctl watch remove`/g, 'top watching it'],
  [/(Pass|Give) --date-order dmy or --date-order mdy/g, 'Say which comes first'],
];

/** Advice about a source, for someone who has the Sources page and no terminal. */
export function withoutCommands(advice: string): string {
  return wordsByCommand.reduce((text, [command, words]) => text.replaceAll(command, words), advice);
}
