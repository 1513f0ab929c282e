import { onSubmit, Section, Task } from '@shenas/sdk/browser';
import { css, html, nothing, type CSSResultGroup, type PropertyDeclarations, type TemplateResult } from 'lit';
import { encode } from 'uqr';
import type { Access, Token } from './answers.ts';

const linkLifeMs = 10 * 60_000;

export class PhoneLink extends Section {
  static override properties: PropertyDeclarations = { access: {}, tokens: {} };
  static override styles: CSSResultGroup = [
    Section.styles,
    css`
      /* Cameras need dark on light, whatever the theme. */
      svg {
        width: min(15rem, 100%);
        background: #fff;
        fill: #000;
        shape-rendering: crispEdges;
      }
      code {
        overflow-wrap: anywhere;
      }
    `,
  ];

  declare access: Access;
  declare tokens: Token[];
  readonly #making = new Task(this);
  #link: { url: string; endsAt: number; knownNames: string[] } | undefined;

  readonly #make = onSubmit((field) =>
    this.#making.run('Making a code…', async () => {
      const body = { name: field('name'), readOnly: field('read-only') !== '' };
      const { url } = await this.host.request<{ url: string }>('/api/sign-in-links', {
        method: 'POST',
        body,
      });
      this.#link = { url, endsAt: Date.now() + linkLifeMs, knownNames: this.tokens.map(({ name }) => name) };
    }),
  );

  protected override render(): TemplateResult {
    const { remoteUrl, fingerprint } = this.access;
    return html`<section class="card stack" aria-labelledby="title">
      <h2 id="title">Sign in a phone or another browser</h2>
      ${
        remoteUrl
          ? nothing
          : html`<p class="inset">
              Only this machine can reach shenas now. For a phone on your network, run
              <code>shenasctl up --host 0.0.0.0</code> first.
            </p>`
      }
      ${remoteUrl && fingerprint ? renderCertificate(remoteUrl, fingerprint) : nothing}
      <form class="stack" autocomplete="off" @submit=${this.#make}>
        <label>Its name <input name="name" value="Phone" maxlength="64" required /></label>
        <label class="check"><input type="checkbox" name="read-only" /> It may only read</label>
        <div class="row">
          <button class="primary" aria-disabled=${this.#making.busy}>Make a code</button>
          ${this.#making.render()}
        </div>
      </form>
      ${this.#renderLink()}
    </section>`;
  }

  #renderLink(): TemplateResult | typeof nothing {
    if (!this.#link) return nothing;
    const { url, endsAt, knownNames } = this.#link;
    const newcomer = this.tokens.find(
      ({ name, holder }) => holder === 'browser' && !knownNames.includes(name),
    );
    if (newcomer) return html`<p class="inset" role="status"><bdi>${newcomer.name}</bdi> is signed in.</p>`;
    if (Date.now() > endsAt) return html`<p class="inset" role="status">The code has expired.</p>`;
    return html`<div class="inset stack">
      ${renderQr(url, 'The sign-in link as a QR code')}
      <label>The same as a link <input class="code" readonly .value=${url} /></label>
      <p class="muted">It works once, within ten minutes. Whoever uses it sees all of your data.</p>
    </div>`;
  }
}

function renderCertificate(remoteUrl: string, fingerprint: string): TemplateResult {
  const url = `${remoteUrl}/certificate.crt`;
  return html`<details>
    <summary>First have it trust this machine's certificate</summary>
    <div class="stack">
      ${renderQr(url, "The certificate's address as a QR code")}
      <p>Download <code>${url}</code> on the phone, past the browser's warning.</p>
      <p>
        <b>Android:</b> in Settings, search for “CA certificate” and install the file. <b>iPhone:</b> install
        the profile in Settings, then turn it on under General, About, Certificate Trust Settings.
      </p>
      <p class="muted">Its SHA-256 must be <code>${fingerprint}</code>.</p>
    </div>
  </details>`;
}

function renderQr(text: string, label: string): TemplateResult {
  const { size, data } = encode(text, { border: 4 });
  const squares = data.flatMap((row, y) => row.map((isDark, x) => (isDark ? `M${x} ${y}h1v1h-1z` : '')));
  return html`<svg role="img" aria-label=${label} viewBox="0 0 ${size} ${size}">
    <path d=${squares.join('')} />
  </svg>`;
}
