import { confirm, countOf, formatAge, onSubmit, Task } from '@shenas/sdk/browser';
import { html, nothing, type PropertyDeclarations, type TemplateResult } from 'lit';
import { repeat } from 'lit/directives/repeat.js';
import type { WatchedFolder } from './answers.ts';
import { Card, renderAdvice, renderState, type Tone } from './card.ts';
import { withoutLead } from './text.ts';
import { optionsToText, readOptions, renderOptions, usualOptions, type Options } from './watch-options.ts';

const route = '/api/watched-folders';

const labelByState: Record<WatchedFolder['state'], [string, Tone]> = {
  ok: ['Watching', 'good'],
  importing: ['Importing…', 'plain'],
  failing: ['Failing', 'bad'],
  missing: ['Missing', 'bad'],
};

export class Watched extends Card {
  static override properties: PropertyDeclarations = { folders: {} };
  declare folders: WatchedFolder[];

  readonly #task = new Task(this);
  /** The folder beside which the outcome shows. Without one it shows by the form. */
  #subject: string | undefined;

  async #act(subject: string | undefined, work: () => Promise<string>): Promise<void> {
    if (this.#task.busy) return;
    this.#subject = subject;
    await this.#task.run('Saving…', work);
    this.announceChange();
  }

  #watch(path: string, options: Options): Promise<WatchedFolder> {
    return this.host.request(route, { method: 'POST', body: { path, options } });
  }

  #add(field: (name: string) => string, form: HTMLFormElement): Promise<void> {
    return this.#act(undefined, async () => {
      const { path } = await this.#watch(field('path').trim(), readOptions(usualOptions, field));
      form.reset();
      form.closest('details')?.removeAttribute('open');
      await this.moveFocusTo('h2');
      return `Watching ${path}.`;
    });
  }

  #retry(path: string, options: Options): Promise<void> {
    return this.#act(path, async () => {
      await this.#watch(path, options);
      await this.moveFocusTo('h2');
      return '';
    });
  }

  async #stop(path: string): Promise<void> {
    const agreed = await confirm(this, {
      question: 'Stop watching this folder?',
      consequence: `The files in ${path} and the data that came from them stay.`,
      action: 'Stop watching',
    });
    if (!agreed) return;
    await this.#act(undefined, async () => {
      await this.host.request(`${route}?${new URLSearchParams({ path })}`, { method: 'DELETE' });
      await this.moveFocusTo('h2');
      return `No longer watching ${path}.`;
    });
  }

  protected override render(): TemplateResult {
    return html`<section class="card stack" aria-labelledby="title">
      <div>
        <h2 id="title" tabindex="-1">Watched folders</h2>
        <p class="muted">What lands in a watched folder is imported by itself. Use one for exports alone.</p>
      </div>
      <ul class="stack" ?hidden=${this.folders.length === 0}>
        ${repeat(
          this.folders,
          ({ path }) => path,
          (folder) => this.#renderFolder(folder),
        )}
      </ul>
      <details>
        <summary>Watch a folder</summary>
        <form class="stack" @submit=${onSubmit((field, form) => this.#add(field, form))}>
          <label>
            Its path, on the computer that runs shenas
            <input name="path" required spellcheck="false" autocomplete="off" placeholder="e.g. ~/Exports" />
          </label>
          ${renderOptions(usualOptions)}
          <p class="muted">These three are optional, and hold for every file in the folder.</p>
          <p><button class="primary" aria-disabled=${this.#task.busy}>Watch</button></p>
        </form>
      </details>
      ${this.#task.render(this.#subject === undefined)}
    </section>`;
  }

  #renderFolder(folder: WatchedFolder): TemplateResult {
    const { path, state, advice, imported, waiting, failed, lastImportAt, options } = folder;
    const facts = [
      `${countOf(imported, 'file')} imported`,
      waiting > 0 && `${waiting.toLocaleString()} waiting`,
      failed > 0 && `${failed.toLocaleString()} failed`,
      lastImportAt && `Last import ${formatAge(lastImportAt)}`,
      optionsToText(options),
    ];
    return html`<li class="inset item">
      <div class="row head">
        <div class="row name">
          <h3><bdi>${path}</bdi></h3>
          ${renderState(labelByState[state])}
        </div>
        <button class="quiet risky" aria-label="Stop watching ${path}" @click=${() => this.#stop(path)}>
          Stop
        </button>
      </div>
      <p class="muted">${facts.filter(Boolean).join(' · ')}</p>
      ${renderAdvice(advice, 'problem')} ${failed > 0 ? this.#renderFailures(folder) : nothing}
      ${this.#task.render(this.#subject === path)}
    </li>`;
  }

  /** The answers replace the folder's options, so the form holds those too. */
  #renderFailures({ path, options, failed, failures }: WatchedFolder): TemplateResult {
    const names = [...new Set([...failures.flatMap(({ option }) => option ?? []), ...Object.keys(options)])];
    const unlisted = failed - failures.length;
    return html`<form
      class="stack"
      @submit=${onSubmit((field) => this.#retry(path, readOptions(names, field)))}
    >
      <div class="item">
        ${failures.map(({ error }) => renderAdvice(withoutLead(error, path), 'problem'))}
        ${unlisted > 0 ? html`<p class="problem">${countOf(unlisted, 'more file')} failed.</p>` : nothing}
      </div>
      ${names.length > 0 ? renderOptions(names, options) : nothing}
      <div class="row">
        <button aria-disabled=${this.#task.busy}>Try again</button>
        <p class="muted">Or move what failed out of the folder.</p>
      </div>
    </form>`;
  }
}
