import { html } from 'hono/html';

export async function noUiPage(cause: string, command: string): Promise<string> {
  const page = await html`<!doctype html>
    <html lang="en">
      <meta charset="utf-8" />
      <meta name="viewport" content="width=device-width, initial-scale=1" />
      <meta name="color-scheme" content="light dark" />
      <title>shenas</title>
      <h1>shenas is running, but has no dashboard</h1>
      <p>${cause} Run <code>${command}</code>.</p>
    </html>`;
  return page.toString();
}
