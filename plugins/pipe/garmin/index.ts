import { CredentialsError, definePipe, instantToLocalDate, type Resource } from '@shenas/sdk';
import { openAccount } from './api.ts';
import { dailyTables } from './daily.ts';
import { readHistory, type Span } from './history.ts';
import { activitiesResource, weightsResource } from './lists.ts';
import { signIn } from './sign-in.ts';
import { readTokens } from './tokens.ts';

/** Leaves the recent days of every table their turn before the host ends the sync. */
const backfillMs = 15 * 60_000;

export default definePipe({
  signIn,
  async buildClient(credentials, { settings, timezone, note, saveCredentials }) {
    const tokens = readTokens(credentials);
    if (!tokens) throw new CredentialsError('The pipe is not signed in to Garmin');
    const account = await openAccount(tokens, settings, saveCredentials);
    const startedAt = Date.now();
    const span: Span = {
      account: account.displayName,
      today: instantToLocalDate(startedAt, timezone),
      since: settings.since || undefined,
      hasTime: () => Date.now() - startedAt < backfillMs,
      onPause: () => note('Older days are still to come. The next sync goes on with them.'),
    };
    return { account, span, timezone };
  },
  resources: ({ account, span, timezone }) => [
    activitiesResource(account, span.today, timezone),
    weightsResource(account, span.today),
    ...dailyTables.map(({ name, columns, read }): Resource => ({
      name,
      key: ['date'],
      columns: { date: 'date', ...columns },
      rows: (run) => readHistory(run, span, (from, to) => read(account, from, to)),
    })),
  ],
});
