import { confirm, countOf } from '@shenas/sdk/browser';
import type { LitElement } from 'lit';
import { Api } from './api.ts';
import { Connection } from './connection.ts';
import { Dashboard } from './dashboard.ts';
import { countCheckIns } from './offline-status.ts';
import { forgetToken, revoke, storedToken } from './sign-in.ts';

/** All that belongs to one token, from signing in to signing out. */
export class Session {
  readonly token: string;
  readonly connection: Connection;
  readonly dashboard: Dashboard;
  readonly #shell: LitElement;
  readonly #onEnd: () => void;

  constructor(token: string, shell: LitElement, onEnd: () => void) {
    this.token = token;
    this.#shell = shell;
    this.#onEnd = onEnd;
    const update = (): void => shell.requestUpdate();
    // A revoked token is a lost phone, so the copy goes. A token that a new link has replaced is not.
    const onRefused = (): void =>
      void (storedToken() === token ? this.#end({ keepsWaiting: true }) : storedToken() && onEnd());
    this.connection = new Connection(new Api(token, onRefused), {
      stateChanged: update,
      dataChanged: () => this.dashboard.announceMissedChanges(),
    });
    this.dashboard = new Dashboard(this.connection, update);
  }

  async signOut(): Promise<void> {
    if (!(await this.#mayLoseWaiting('Sign out'))) return;
    await Promise.all([this.#end({ keepsWaiting: false }), revoke(this.token)]);
  }

  async removeCopy(): Promise<void> {
    if (await this.#mayLoseWaiting('Remove the copy')) await this.connection.turnOff({ keepsWaiting: false });
  }

  close(): void {
    this.dashboard.close();
    this.connection.close();
  }

  /** The token goes at once, whatever becomes of the wipe. The shell tries a failed one again, and reports it. */
  async #end(choice: { keepsWaiting: boolean }): Promise<void> {
    const wiped = this.connection.turnOff(choice);
    forgetToken(this.token);
    await wiped.catch(() => {});
    this.#onEnd();
  }

  async #mayLoseWaiting(action: string): Promise<boolean> {
    const count = countCheckIns(this.connection.copy?.waiting ?? []);
    if (count === 0) return true;
    return confirm(this.#shell, {
      question: `Lose ${countOf(count, 'check-in')}?`,
      consequence: 'What has not reached shenas yet is kept only in this browser.',
      action,
    });
  }
}
