/** What the shell shows in place of a page. */
import { onSubmit, renderProblem } from '@shenas/sdk/browser';
import { html, type TemplateResult } from 'lit';

export function renderUnknownPage(): TemplateResult {
  return html`
    <main tabindex="-1">
      <section class="card message">
        <h1>There is no such page</h1>
        <p>Its component may have been removed. <a href="#/">Go to the home page</a>.</p>
      </section>
    </main>
  `;
}

export function renderSignedOut(
  problem: string | undefined,
  onLink: (link: string) => Promise<void>,
): TemplateResult {
  return html`
    <main>
      <section class="card message">
        <h1>This browser is not signed in</h1>
        ${renderProblem(problem)}
        <p>
          Run <code>shenasctl open</code> on the machine that runs shenas. It gives you a link that signs you
          in. For a phone, add <code>--qr</code>.
        </p>
        <form class="stack" @submit=${onSubmit((field) => onLink(field('link')))}>
          <label>Sign-in link <input name="link" required autocomplete="off" inputmode="url" /></label>
          <div><button class="primary">Sign in</button></div>
        </form>
        <p class="muted">There is no account and no password.</p>
      </section>
    </main>
  `;
}
