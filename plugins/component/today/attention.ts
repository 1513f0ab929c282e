import { linkTo, renderSentence } from '@shenas/sdk/browser';
import { html, nothing, type TemplateResult } from 'lit';

export interface SourcesStatus {
  pipes: { name: string; title: string; state: string; advice: string | null }[];
  watched: { path: string; state: string; advice: string | null }[];
}

const troubleByState = new Map([
  ['stale', 'has gone stale'],
  ['failing', 'is failing'],
  ['needs-sign-in', 'needs you to sign in'],
  ['missing', 'is missing'],
]);

/** The sources whose silence would otherwise pass for days with nothing in them. */
export function renderAttention(status: SourcesStatus | undefined): TemplateResult | typeof nothing {
  const sources = [
    ...(status?.pipes ?? []),
    ...(status?.watched ?? []).map((folder) => ({
      ...folder,
      name: null,
      title: `The folder ${folder.path}`,
    })),
  ];
  const troubled = sources.filter(({ state }) => troubleByState.has(state));
  if (troubled.length === 0) return nothing;
  return html`<section class="warning" aria-label="Sources that need you">
    <ul>
      ${troubled.map(
        ({ name, title, state, advice }) =>
          html`<li>
            <a href=${linkTo('sources', { pipe: name })}>${title} ${troubleByState.get(state)}</a>.
            ${renderSentence(advice ?? '')}
          </li>`,
      )}
    </ul>
  </section>`;
}
