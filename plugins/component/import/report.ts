import { countOf } from '@shenas/sdk/browser';
import { html, nothing, type TemplateResult } from 'lit';
import { repeat } from 'lit/directives/repeat.js';
import type { ImportQueue, Outcome, Progress, Result } from './import-queue.ts';
import { renderQuestion } from './option-forms.ts';

const states = ['imported', 'skipped', 'asking', 'failed'] as const;
const wordsByState = {
  imported: 'imported',
  skipped: 'skipped',
  asking: 'waiting for an answer',
  failed: 'not imported',
};
/** A watch's folder holds thousands of files. Those with something to tell are always listed. */
const uneventfulShown = 50;

/** The work in hand, and what became of each file. */
export function renderReport(queue: ImportQueue): TemplateResult {
  const { results, notes, progress } = queue;
  const failed = results.filter(({ outcome }) => outcome.status === 'failed');
  const others = results.filter(({ outcome }) => outcome.status !== 'failed').toReversed();
  const listed = others.filter(
    ({ outcome }, index) =>
      index < uneventfulShown || (outcome.status === 'imported' && outcome.notes.length > 0),
  );
  const unlisted = others.length - listed.length;
  return html`
    <p class="visually-hidden" role="status">${progress ? 'Importing' : summarise(results)}</p>
    ${progress ? renderProgress(progress, queue) : nothing}
    <div class="report" ?hidden=${results.length + notes.size === 0}>
      <div class="row spread">
        <h3>${summarise(results) || 'Import'}</h3>
        <button class="quiet" ?hidden=${Boolean(progress)} @click=${() => queue.clear()}>Clear</button>
      </div>
      ${Array.from(notes, (note) => html`<p class="muted">${note}</p>`)}
      <ul class="results" tabindex="0" aria-label="Files">
        ${repeat(
          [...failed.toReversed(), ...listed],
          (result) => result,
          (result) => renderResult(result, queue),
        )}
      </ul>
      ${unlisted > 0 ? html`<p class="muted">And ${countOf(unlisted, 'more file')}.</p>` : nothing}
    </div>
  `;
}

function renderProgress({ label, share }: Progress, queue: ImportQueue): TemplateResult {
  return html`<div class="report">
    <div class="row spread">
      <p id="activity" class="name">${label}</p>
      <p class="muted" ?hidden=${queue.waiting.length === 0}>
        ${countOf(queue.waiting.length, 'more file')} ·
        <button class="quiet" @click=${() => queue.skipWaiting()}>Stop after this one</button>
      </p>
    </div>
    <progress aria-labelledby="activity" value=${share ?? nothing}></progress>
  </div>`;
}

function renderResult({ job, outcome }: Result, queue: ImportQueue): TemplateResult {
  return html`<li>
    <div class="row spread">
      <span class="name">${outcome.file}</span>
      <span class="verdict ${outcome.status}"><span class="dot"></span> ${verdict(outcome)}</span>
    </div>
    ${outcome.error && !outcome.question?.choices.length ? html`<p class="problem">${outcome.error}</p>` : nothing}
    ${outcome.skipped?.map(({ reason, rows }) => html`<p class="muted">Skipped ${countOf(rows, 'row')}: ${reason}.</p>`)}
    ${outcome.notes.map((note) => html`<p class="muted">${note}</p>`)}
    ${outcome.option ? renderQuestion(outcome.option, outcome.question, (answer) => queue.retry(job, answer)) : nothing}
    ${outcome.option && outcome.file !== job.source.name ? html`<p class="muted">The answer applies to every file in ${job.source.name}. If they differ, unpack it and drop the files.</p>` : nothing}
  </li>`;
}

function verdict({ status, added, changed, option }: Outcome): string {
  if (status === 'failed') return option ? 'Needs an answer' : 'Not imported';
  if (status === 'skipped') return 'Skipped';
  const counts = [
    added > 0 && `${countOf(added, 'row')} added`,
    changed > 0 && `${countOf(changed, 'row')} changed`,
  ];
  return counts.filter(Boolean).join(', ') || 'Nothing new';
}

function summarise(results: Result[]): string {
  const byState = Object.groupBy(results, ({ outcome }) => (outcome.option ? 'asking' : outcome.status));
  return states
    .filter((state) => byState[state])
    .map((state) => `${countOf(byState[state]?.length ?? 0, 'file')} ${wordsByState[state]}`)
    .join(', ');
}
