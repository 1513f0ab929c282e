import {
  confirm,
  countOf,
  formatMoment,
  LiveValue,
  renderProblem,
  renderSentence,
  Section,
  Task,
} from '@shenas/sdk/browser';
import {
  html,
  nothing,
  type CSSResultGroup,
  type PropertyDeclarations,
  type PropertyValues,
  type TemplateResult,
} from 'lit';
import type { Joined, ModelStatus, Outlook, PastRound } from './answers.ts';
import { renderOutlook } from './outlook.ts';
import { chartStyles } from './record-chart.ts';
import { cardStyles } from './styles.ts';
import { resultNames } from './text.ts';

export class ModelCard extends Section {
  static override styles: CSSResultGroup = [cardStyles, chartStyles];
  static override properties: PropertyDeclarations = { model: {}, coordinator: {} };
  declare model: ModelStatus;
  declare coordinator: string | null;

  readonly #changing = new Task(this);
  readonly #outlook = new LiveValue(this, () => this.host.request<Outlook>(this.#path('outlook')));

  #path(action: string): string {
    return `/api/learning/models/${encodeURIComponent(this.model.name)}/${action}`;
  }

  /** With every new status: the learner remembers an outlook until its data or weights change. */
  protected override willUpdate(changed: PropertyValues): void {
    if (changed.has('model') && this.model.usable) void this.#outlook.refresh();
  }

  async #join(): Promise<void> {
    if (this.#changing.busy) return;
    const agreed = await confirm(this, {
      question: `Take part in ${this.model.title}?`,
      consequence: renderTerms(this.model, this.coordinator),
      action: 'Take part',
      tone: 'primary',
    });
    if (agreed) await this.#change('join', 'Joining…', {});
  }

  #change(action: 'join' | 'leave', progress: string, body?: object): Promise<void> {
    return this.#changing.run(progress, async () => {
      await this.host.request(this.#path(action), { method: 'POST', body });
      this.announceChange();
      await this.moveFocusTo('#sharing');
    });
  }

  protected override render(): TemplateResult {
    const { title, description, usable, problem } = this.model;
    const { value: outlook, problem: unanswered } = this.#outlook;
    const isLoading = usable && !outlook && !unanswered;
    return html`<section class="card stack" aria-labelledby="title">
      <div>
        <h2 id="title">${title}</h2>
        <p class="muted">${description}</p>
      </div>
      ${isLoading ? html`<p class="muted" role="status">Working it out…</p>` : nothing}
      ${usable && outlook && !unanswered ? renderOutlook(outlook) : nothing}
      ${renderProblem(usable && unanswered !== problem ? unanswered : undefined)} ${this.#renderSharing()}
    </section>`;
  }

  #renderSharing(): TemplateResult {
    const { joined, usable, activity, problem, shared, rounds, updatesSent } = this.model;
    const { busy } = this.#changing;
    const facts = [
      ...(shared
        ? [`Shared weights: version ${shared.version}, fetched ${formatMoment(shared.fetchedAt)}.`]
        : []),
      ...(updatesSent > 0 ? [`${countOf(updatesSent, 'update')} sent.`] : []),
    ];
    return html`<div class="stack tight divided">
      <div class="row spread">
        <div>
          <h3 id="sharing" tabindex="-1">${joined ? joinedToText(joined) : 'Learning alone'}</h3>
          <p class="muted">${renderSentence(activity)} ${facts.join(' ')}</p>
        </div>
        <div class="row">
          <button ?hidden=${!usable || joined?.here === true} aria-disabled=${busy} @click=${this.#join}>
            ${joined ? 'Train on this device…' : 'Take part…'}
          </button>
          <button ?hidden=${!joined} aria-disabled=${busy} @click=${() => this.#change('leave', 'Leaving…')}>
            Leave
          </button>
        </div>
      </div>
      ${joined?.noise === false ? html`<p class="warning">This trial adds no noise, so it has no epsilon.</p>` : nothing}
      ${this.#changing.render()} ${renderProblem(problem ?? undefined)}
      ${rounds.length > 0 ? renderRounds(rounds) : nothing}
    </div>`;
  }
}

function joinedToText({ here, deviceName, noise, fromZero, minimum }: Joined): string {
  const isTrial = !noise || fromZero || minimum !== null;
  return `Taking part${isTrial ? ' in a trial' : ''}, on ${here ? 'this device' : deviceName}`;
}

function renderTerms({ terms, joined }: ModelStatus, coordinator: string | null): TemplateResult {
  const room =
    terms?.roundsLeft == null ? '' : `, which has room for ${countOf(terms.roundsLeft, 'more round')}`;
  return html`<ul class="points stack tight">
    <li>Your rows stay on your devices.</li>
    <li>
      In each round this device sends one change to the model's weights, with a count of its errors by size.
      Both are limited, blurred with noise and masked.
    </li>
    <li>
      The coordinator sees that you take part, and only the sum of at least ${terms?.minimumParticipants}
      people's changes. One that invents participants could single out yours, with less noise on it.
    </li>
    <li>Each round uses some of your yearly privacy budget${room}.</li>
    <li>You can leave at any time. What was sent cannot be taken back.</li>
    ${joined ? html`<li>${joined.deviceName} stops training, and any trial ends.</li>` : nothing}
    <li>
      ${coordinator ? `The coordinator is ${coordinator}.` : 'Nothing is sent until you set a coordinator on the Devices page.'}
    </li>
  </ul>`;
}

function renderRounds(rounds: PastRound[]): TemplateResult {
  const renderRound = ({ round, at, result, participants, reason }: PastRound): TemplateResult =>
    html`<li class="muted">
      <span class="tag">${resultNames[result]}</span> Round ${round}, ${formatMoment(at)}.
      ${reason ?? (participants === null ? '' : `${countOf(participants, 'participant')} in the sum.`)}
    </li>`;
  return html`<details>
    <summary>Latest rounds</summary>
    <ul class="stack tight">
      ${rounds.map(renderRound)}
    </ul>
  </details>`;
}
