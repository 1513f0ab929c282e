/** A pipe's declared credentials and settings as form controls, and what the person changed in them. */
import { html, nothing, type TemplateResult } from 'lit';
import { repeat } from 'lit/directives/repeat.js';
import type { Field, PipeForm } from './answers.ts';

type Values = Record<string, string>;

type Group = 'credentials' | 'settings';

interface Question {
  group: Group;
  field: Field;
  /** What the control starts with. */
  shown: string;
  /** It has a value that is never shown. An empty control keeps that. */
  isConcealed: boolean;
  /** It is never stored, and which of them a sign-in needs is for the pipe to say. */
  isForSignIn?: boolean;
}

const inputTypes = {
  text: 'text',
  secret: 'password',
  number: 'number',
  date: 'date',
  url: 'url',
  folder: 'text',
};
const yesOrNo = [
  { value: 'true', label: 'Yes' },
  { value: 'false', label: 'No' },
];

/** A sign-in that waits for an answer asks for nothing else. */
export function formToQuestions({ credentials, settings, signIn }: PipeForm): Question[] {
  if (signIn?.question)
    return [{ group: 'credentials', field: signIn.question, shown: '', isConcealed: false }];
  return [
    ...credentials.map((field): Question => ({
      group: 'credentials',
      field,
      shown: '',
      isConcealed: field.isSet && !signIn,
      isForSignIn: Boolean(signIn),
    })),
    ...settings.map((field): Question => {
      const isConcealed = field.type === 'secret' && field.value !== null;
      return { group: 'settings', field, shown: isConcealed ? '' : (field.value ?? ''), isConcealed };
    }),
  ];
}

/** Only what differs is sent, so that a default stays a default and a stored credential stays stored. */
export function readChanges(questions: Question[], form: HTMLFormElement): Record<Group, Values> {
  const entered = new FormData(form);
  const changes: Record<Group, Values> = { credentials: {}, settings: {} };
  for (const { group, field, shown } of questions) {
    const value = String(entered.get(`${group}.${field.name}`) ?? '');
    if (value !== shown) changes[group][field.name] = value;
  }
  return changes;
}

/** What most people need comes first, and the rest is folded away. */
export function renderQuestions(questions: Question[]): TemplateResult {
  const {
    first = [],
    fallback = [],
    optional = [],
  } = Object.groupBy(questions, ({ group, field }) => {
    if (group === 'credentials') return field.fallback ? 'fallback' : 'first';
    return field.optional || field.default !== undefined ? 'optional' : 'first';
  });
  const renderFold = (summary: string, folded: Question[]): TemplateResult =>
    html`<details ?hidden=${folded.length === 0}>
      <summary>${summary}</summary>
      ${renderFields(folded)}
    </details>`;
  return html`${renderFields(first)} ${renderFold('Another way to sign in', fallback)}
  ${renderFold('More settings', optional)}`;
}

function renderFields(questions: Question[]): TemplateResult {
  return html`<div class="fields" ?hidden=${questions.length === 0}>
    ${repeat(questions, ({ group, field }) => `${group}.${field.name}`, renderQuestion)}
  </div>`;
}

function renderQuestion(question: Question): TemplateResult {
  const { group, field, isForSignIn } = question;
  const id = `${group}.${field.name}`;
  return html`<div class="item">
    <label for=${id}>${field.label}${field.optional && !isForSignIn ? ' (optional)' : ''}</label>
    ${renderControl(question, id)}
    <p class="muted" id="${id}.help">${field.help}</p>
  </div>`;
}

function renderControl({ field, shown, isConcealed, isForSignIn }: Question, id: string): TemplateResult {
  const { type, choices = [] } = field;
  const isRequired = !field.optional && !isConcealed && !isForSignIn && field.default === undefined;
  const options = type === 'boolean' ? yesOrNo : choices.map((value) => ({ value, label: value }));
  const fallback = options.find(({ value }) => value === field.default)?.label ?? field.default;
  const whenEmpty = isConcealed ? 'Stored. Leave empty to keep it' : fallback && `Default: ${fallback}`;
  if (type === 'boolean' || type === 'choice') {
    return html`<select id=${id} name=${id} aria-describedby="${id}.help" ?required=${isRequired}>
      <option value="">${whenEmpty ?? 'Choose…'}</option>
      ${options.map(({ value, label }) => html`<option value=${value} ?selected=${value === shown}>${label}</option>`)}
    </select>`;
  }
  return html`<input
    id=${id}
    name=${id}
    type=${inputTypes[type]}
    value=${shown}
    placeholder=${whenEmpty ?? nothing}
    step=${type === 'number' ? 'any' : nothing}
    autocomplete=${type === 'secret' ? 'new-password' : 'off'}
    spellcheck="false"
    aria-describedby="${id}.help"
    ?required=${isRequired}
  />`;
}
