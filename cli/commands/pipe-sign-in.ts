import type { Bus } from '../../lib/bus.ts';
import type { PipeForm } from '../../lib/contracts/pipes.ts';
import { ShenasError } from '../../lib/errors.ts';
import { withProgress } from '../output.ts';
import { askForFields, readStdin, textToValues, withFullPaths } from './pipe-answers.ts';

type Values = Record<string, string>;

/** For a pipe that signs in by itself. With no terminal, a further question is answered by a second call. */
export async function signIn(
  bus: Pick<Bus, 'call'>,
  name: string,
  form: PipeForm,
  isTerminal: boolean,
): Promise<void> {
  const given = isTerminal ? await askToBegin(form) : textToAnswers(name, await readStdin(), form);
  const only = (fields: { name: string }[]): Values =>
    Object.fromEntries(Object.entries(given).filter(([key]) => fields.some((field) => field.name === key)));
  const settings = withFullPaths(form, only(form.settings));
  if (Object.keys(settings).length > 0) await bus.call('ingestion.configurePipe', { name, settings });

  let answers = only(form.credentials);
  if (Object.keys(answers).length === 0 && form.signIn?.question) answers = only([form.signIn.question]);
  for (;;) {
    const after = await withProgress(`Signing in to ${name}`, () =>
      bus.call('ingestion.signInPipe', { name, answers }),
    );
    const question = after.signIn?.question;
    if (!question) return;
    // A code from an authenticator app may come with the password. It is tried once.
    for (const used of Object.keys(answers)) delete given[used];
    answers = isTerminal ? await askForFields([question]) : only([question]);
    if (Object.keys(answers).length > 0) continue;
    throw new ShenasError(
      'invalid',
      `The sign-in needs one more answer: ${question.label}. ${question.help ? `${question.help} ` : ''}` +
        `Within ten minutes, send ${question.name}=... to \`shenasctl pipe auth ${name}\` on stdin.`,
    );
  }
}

async function askToBegin({ credentials }: PipeForm): Promise<Values> {
  const fields = credentials.map((field) => ({ ...field, isSet: false }));
  const usual = await askForFields(fields.filter(({ fallback }) => !fallback));
  return Object.keys(usual).length > 0 ? usual : askForFields(fields.filter(({ fallback }) => fallback));
}

/** Text that names no field is the answer to the open question or, if it is JSON or none is open, the fallback's. */
function textToAnswers(name: string, text: string, form: PipeForm): Values {
  const question = form.signIn?.question;
  const credentials = [...form.credentials, ...(question ? [{ ...question, isSet: false }] : [])];
  const values = textToValues(text, { ...form, credentials }) ?? {};
  if ([...credentials, ...form.settings].some((field) => Object.hasOwn(values, field.name))) return values;
  const whole = text.trim();
  const taker = (!whole.startsWith('{') && question) || form.credentials.find(({ fallback }) => fallback);
  // A late `code=123456` is no ticket. The service says that nothing waits for it.
  if (/^\w+=/.test(whole)) return {};
  if (whole && taker) return { [taker.name]: whole };
  throw new ShenasError(
    'invalid',
    `There is no terminal to ask in, and stdin gives no credentials. Send them ` +
      `(${credentials.map((field) => field.name).join(', ')}) to \`shenasctl pipe auth ${name}\` on stdin, ` +
      `as JSON or name=value lines.`,
  );
}
