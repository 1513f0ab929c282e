import type { Host } from '@shenas/sdk/browser';
import { html, type TemplateResult } from 'lit';

/** Every source writes to a raw table, and none exists before the first write. */
export async function isHomeEmpty(host: Host): Promise<boolean> {
  const tables = await host.query(
    "SELECT table_name FROM information_schema.tables WHERE table_schema = 'raw' LIMIT 1",
  );
  return tables.length === 0;
}

export const exportGuide: TemplateResult = html`<ul class="guide">
  <li>
    <h3>Apple Health</h3>
    <p class="muted">
      In the Health app, tap your picture, then <b>Export All Health Data</b>. Send <code>export.zip</code> to
      this computer and drop it here as it is.
    </p>
  </li>
  <li>
    <h3>Garmin</h3>
    <p class="muted">
      Plug in the watch and drop its <code>Activity</code>, <code>Monitor</code> and
      <code>Sleep</code> folders. Or open an activity in Garmin Connect and choose <b>Export File</b> under
      the gear.
    </p>
  </li>
  <li>
    <h3>Your bank</h3>
    <p class="muted">
      On your bank's site, open an account's transactions and download them as <b>OFX</b> or <b>CSV</b>.
      Importing a file twice adds nothing.
    </p>
  </li>
  <li>
    <h3>Your own spreadsheet</h3>
    <p class="muted">
      Drop a <b>CSV</b> or <b>xlsx</b> with a column of dates. Each column of numbers becomes a daily metric,
      named after its heading.
    </p>
  </li>
</ul>`;
