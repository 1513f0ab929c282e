import type { SyncReport } from '../../../lib/contracts/pipes.ts';
import { ShenasError, type ErrorKind } from '../../../lib/errors.ts';

/** A sync that ended early, with what it had stored by then. */
export class SyncFailure extends ShenasError {
  readonly report: SyncReport;
  readonly needsSignIn: boolean;

  constructor(kind: ErrorKind, message: string, report: SyncReport, needsSignIn = false) {
    super(kind, message);
    this.report = report;
    this.needsSignIn = needsSignIn;
  }
}
